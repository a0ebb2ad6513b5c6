#include "routes.h"

#include <unistd.h>

#include <fstream>

#include "log.h"
#include "openapi.h"
#include "questions.h"
#include "rwne/support/text.h"
#include "server_assets.h"

namespace rwne::server {
namespace {

const Question* question_at(std::string_view path) {
  const auto found = std::ranges::find(questions(), path, &Question::path);
  return found == questions().end() ? nullptr : &*found;
}

Response json_response(const Json& json) { return {kOk, dump_json(json) + "\n"}; }

// The browser may load nothing else, and refuses to take any text for markup.
Response page_response() {
  constexpr const char* kPolicy =
      "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; "
      "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";
  return {kOk, std::string(assets::explore_html), "text/html; charset=utf-8", {{"Content-Security-Policy", kPolicy}}};
}

Response wrong_method(const char* allowed) {
  Response refusal = error_response(kWrongMethod, fmt::format("this route takes only {}", allowed));
  refusal.headers.emplace_back("Allow", allowed);
  return refusal;
}

// A header holds only printable ASCII.
std::string header_text(std::string_view text) {
  std::string plain;
  for (const char c : percent_escape(text, false)) {
    const auto byte = static_cast<unsigned char>(c);
    plain += byte <= '~' ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return plain;
}

double resident_bytes() {
  double all_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/self/statm") >> all_pages >> resident_pages;
  return resident_pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

}  // namespace

Routes::Routes(const ServedRun& run, Guard guard) : run_(run), guard_(std::move(guard)) {
  const auto health = [] { return json_response({{"status", "ok"}}); };
  const auto metrics = [this] { return Response{kOk, metrics_text(), "text/plain; version=0.0.4; charset=utf-8"}; };
  const auto description = [response = json_response(openapi_document(guard_.has_token()))] { return response; };
  fixed_ = {{"/", false, page_response},
            {"/healthz", false, health},
            {"/metrics", true, metrics},
            {"/openapi.json", true, description},
            {"/v1/model", true, [this] { return json_response(model_json(*run_.current())); }}};
}

const Routes::Fixed* Routes::fixed_route(std::string_view path) const {
  const auto found = std::ranges::find(fixed_, path, &Fixed::path);
  return found == fixed_.end() ? nullptr : &*found;
}

std::optional<Response> Routes::answer_at_once(const Request& head) {
  const Fixed* fixed = fixed_route(head.path);
  if (fixed == nullptr || fixed->needs_token) {
    if (std::optional<Response> refusal = guard_.refusal_of(head)) return refusal;
  }
  const bool only_reads = is_one_of(head.method, {"GET", "HEAD"});
  if (fixed != nullptr) return only_reads ? fixed->answer() : wrong_method("GET, HEAD");
  if (question_at(head.path) == nullptr)
    return error_response(kNotFound, fmt::format("there is no route {}; /openapi.json lists them", quote(head.path)));
  if (!only_reads && head.method != "POST") return wrong_method("GET, HEAD, POST");
  return std::nullopt;
}

Response Routes::answer(const Request& request) try {
  const Question& question = *question_at(request.path);
  Response response;
  Hooks hooks;
  hooks.message = [&](const std::string& text) { response.headers.emplace_back("Rwne-Warning", header_text(text)); };
  response.body = question.answer(*run_.current(), Arguments(request, question.parameters), answers_, hooks);
  return response;
} catch (const PastLimit& error) {
  return error_response(kPastLimit, error.what());
} catch (const UnknownNode& error) {
  ++answers_.unknown_nodes;
  return error_response(kNotFound, error.what());
} catch (const InputError& error) {
  return error_response(kBadRequest, error.what());
} catch (const std::exception& error) {
  log_line(fmt::format("{} failed: {}", request.path, error.what()));
  return error_response(kServerFault, "the server failed; its log says why");
}

void Routes::count(std::string_view path, Status status, double seconds) {
  std::string_view route = "other";  // Clients must not be able to add labels.
  if (const Fixed* fixed = fixed_route(path)) route = fixed->path;
  if (const Question* question = question_at(path)) route = question->path;
  requests_.count(route, status, seconds);
}

std::string Routes::metrics_text() const {
  const std::shared_ptr<const OpenRun> run = run_.current();
  const ServedRun::Reloads reloads = run_.reloads();
  std::string text = requests_.text() + answers_.text();
  text += single_metric("rwne_reloads_total", "counter", "Reloads that succeeded.", reloads.done);
  text += single_metric("rwne_failed_reloads_total", "counter", "Reloads that kept the old run.", reloads.failed);
  text += single_metric("rwne_nodes", "gauge", "The nodes of the run.", run->answerer.vectors().names.size());
  if (run->trained)
    text += single_metric("rwne_trained_timestamp_seconds", "gauge", "When the run was trained.", *run->trained);
  return text + single_metric("process_resident_memory_bytes", "gauge", "Memory in use.", resident_bytes());
}

}  // namespace rwne::server
