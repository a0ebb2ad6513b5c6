#include "rwne/report/html.h"

#include <fmt/format.h>
#include <report_assets.h>

#include "rwne/support/version.h"

namespace rwne::html {

std::string escape(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    switch (c) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      case '\'': escaped += "&#39;"; break;
      default: escaped += static_cast<unsigned char>(c) < ' ' && c != '\n' ? ' ' : c;
    }
  }
  return escaped;
}

std::string section(std::string_view title, std::string_view content, std::string_view note) {
  return fmt::format("<section><h2>{}</h2>{}{}</section>\n", escape(title),
                     note.empty() ? "" : fmt::format("<p class=\"note\">{}</p>", escape(note)), content);
}

std::string page(std::string_view title, std::string_view subtitle, std::string_view content) {
  return fmt::format(
      fmt::runtime(assets::page_html), fmt::arg("title", escape(title)), fmt::arg("subtitle", escape(subtitle)),
      fmt::arg("content", content), fmt::arg("style", assets::page_css),
      fmt::arg("script", fmt::format("{}\n{}", assets::page_js, assets::map_js)), fmt::arg("version", kVersion));
}

std::string facts(const std::vector<std::pair<std::string, std::string>>& entries) {
  std::string list = "<dl class=\"facts\">";
  for (const auto& [name, value] : entries)
    list += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", escape(name), escape(value));
  return list + "</dl>";
}

std::string sortable_table(const std::vector<std::string>& header, const std::vector<std::vector<std::string>>& rows) {
  std::string table = R"(<div class="scroll"><table class="sortable"><thead><tr>)";
  for (const std::string& name : header)
    table += fmt::format(R"(<th scope="col"><button type="button">{}</button></th>)", escape(name));
  table += "</tr></thead><tbody>\n";
  for (const auto& row : rows) {
    table += "<tr>";
    for (const std::string& cell : row) table += fmt::format("<td>{}</td>", escape(cell));
    table += "</tr>\n";
  }
  return table + "</tbody></table></div>";
}

}  // namespace rwne::html
