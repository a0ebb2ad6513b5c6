#include "arguments.h"

#include <cmath>

#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne::server {
namespace {

using Type = Parameter::Type;

const Parameter& parameter_named(std::string_view name, std::span<const Parameter> parameters) {
  const auto found = std::ranges::find(parameters, name, &Parameter::name);
  if (found != parameters.end()) return *found;
  std::vector<std::string> names;
  for (const Parameter& parameter : parameters) names.emplace_back(parameter.name);
  throw InputError("there is no argument {} here; choose from {}", quote(name), in_words(names, "and"));
}

std::string form_decoded(std::string_view text) {
  std::string spaced(text);
  std::ranges::replace(spaced, '+', ' ');
  return percent_unescape(spaced);
}

bool means_yes(std::string_view text) { return is_one_of(lowercase(text), {"true", "1", "yes", "on"}); }
bool means_no(std::string_view text) { return is_one_of(lowercase(text), {"false", "0", "no", "off"}); }

void require_count(const Parameter& parameter, const std::string& text) {
  const std::optional<std::uint64_t> count = parse_count(text);
  if (!std::ranges::all_of(text, is_digit) || count == 0)
    throw InputError("{} must be a whole number from 1, and is {}", parameter.name, quote(text));
  if (!count || *count > parameter.most) throw PastLimit("{} is past the limit of {}", parameter.name, parameter.most);
}

bool is_exact_whole_number(const Json& value) {
  constexpr double kLargestExact = 9e15;
  const double number = value.is_number_float() ? value.get<double>() : NAN;
  return std::abs(number) < kLargestExact && number == std::floor(number);
}

// A client's own tables may hold an id as a number, even as 17.0, and its forms a number as text.
std::string text_of_json(const Parameter& parameter, const Json& value) {
  if (value.is_string()) return value;
  if (parameter.type == Type::kFlag ? value.is_boolean() : value.is_number_integer()) return value.dump();
  if (parameter.type != Type::kFlag && is_exact_whole_number(value)) return std::to_string(value.get<std::int64_t>());
  const bool takes_text = parameter.type == Type::kText || parameter.type == Type::kList;
  const char* wanted = parameter.type == Type::kCount ? "a whole number" : "true or false";
  if (takes_text) wanted = parameter.type == Type::kList ? "text, or a list of texts" : "text";
  throw InputError("{} must be {}, and has {}", parameter.name, wanted, quote(dump_json(value)));
}

}  // namespace

Arguments::Arguments(const Request& request, std::span<const Parameter> parameters) {
  read_query(request.query, parameters);
  if (request.method == "POST" && !request.body.empty()) read_body(request.body, parameters);
}

void Arguments::read_query(std::string_view query, std::span<const Parameter> parameters) {
  for (const std::string_view pair : split(query, '&')) {
    if (pair.empty()) continue;
    const std::size_t sign = pair.find('=');
    const Parameter& parameter = parameter_named(form_decoded(pair.substr(0, sign)), parameters);
    if (sign != std::string_view::npos) {
      add(parameter, form_decoded(pair.substr(sign + 1)));
    } else {
      add(parameter, parameter.type == Type::kFlag ? "true" : "");
    }
  }
}

void Arguments::read_body(std::string_view body, std::span<const Parameter> parameters) {
  const Json object = parse_json(body, "the body");
  if (!object.is_object()) throw InputError(R"(the body must be a JSON object, such as {{"node": "ana"}})");
  for (const auto& [name, value] : object.items()) {
    const Parameter& parameter = parameter_named(name, parameters);
    if (parameter.type == Type::kList && value.is_array()) {
      values_.try_emplace(parameter.name);
      arrays_.insert(parameter.name);
      for (const Json& item : value) add(parameter, text_of_json(parameter, item));
    } else if (!value.is_null()) {
      add(parameter, text_of_json(parameter, value));
    }
  }
}

void Arguments::add(const Parameter& parameter, std::string value) {
  std::vector<std::string>& values = values_[parameter.name];
  if (value.empty()) return;
  if (value.size() > limits::kNameBytes)
    throw PastLimit("a value of {} is past the limit of {} bytes", parameter.name, limits::kNameBytes);
  if (parameter.type == Type::kList && values.size() == parameter.most)
    throw PastLimit("{} has more values than the limit of {}", parameter.name, parameter.most);
  if (parameter.type != Type::kList && !values.empty()) throw InputError("{} is given twice; keep one", parameter.name);
  if (parameter.type == Type::kCount) require_count(parameter, value);
  if (parameter.type == Type::kFlag && !means_yes(value) && !means_no(value))
    throw InputError("{} must be true or false, and is {}", parameter.name, quote(value));
  values.push_back(std::move(value));
}

std::vector<std::string> Arguments::list(std::string_view name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::string Arguments::text(std::string_view name) const {
  const std::vector<std::string> values = list(name);
  return values.empty() ? "" : values[0];
}

std::size_t Arguments::count(std::string_view name, std::size_t usual) const {
  return parse_count(text(name)).value_or(usual);
}

bool Arguments::flag(std::string_view name) const { return means_yes(text(name)); }

}  // namespace rwne::server
