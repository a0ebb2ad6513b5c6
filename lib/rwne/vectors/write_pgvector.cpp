// The rows go into a new table, which takes the old one's place at the very end, so that readers never wait for the
// indexes. Names stand only in the data of a COPY and, with all marks as escapes, in string constants.

#include "rwne/vectors/write_pgvector.h"

#include <fmt/ranges.h>

#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kMostStoredDimensions = 16'000;
constexpr std::size_t kMostIndexedDimensions = 2000;
constexpr std::size_t kLongestKey = 2000;      // Bytes. A B-tree takes about 2,700.
constexpr std::size_t kLongestTableName = 40;  // PostgreSQL cuts names at 63, and we add to it.

// Without ON_ERROR_STOP, psql would take the rows for commands if the COPY could not start.
constexpr std::string_view kScriptOpening = R"sql(\set ON_ERROR_STOP on
-- Node vectors for PostgreSQL with pgvector. Load them with: psql DATABASE --file THIS_FILE
SET client_encoding = 'UTF8';
BEGIN;
SET LOCAL client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS vector;
DO $$ BEGIN
  IF to_regclass('"{table}"') IS NOT NULL
      AND coalesce(obj_description(to_regclass('"{table}"'), 'pg_class'), '') NOT LIKE 'rwne vectors, %' THEN
    RAISE EXCEPTION 'the table {table} exists, and rwne did not make it; export with another --table';
  END IF;
END $$;
CREATE TABLE {table}_loading (node text NOT NULL, kind text, id text NOT NULL, embedding vector({dim}) NOT NULL);
COMMENT ON TABLE {table}_loading IS 'rwne vectors, format {format}, to be ranked by {measure}';
COPY {table}_loading FROM stdin;
)sql";

constexpr std::string_view kScriptEnding = R"sql(ANALYZE {table}_loading;
DROP TABLE IF EXISTS "{table}";
ALTER TABLE {table}_loading RENAME TO "{table}";
COMMIT;
)sql";

bool is_plain_in_sql(char c) { return (c >= 'a' && c <= 'z') || is_digit(c) || c == '_'; }

std::string table_name(const std::string& given) {
  if (given.empty()) return "rwne_vectors";
  if (std::ranges::all_of(given, is_plain_in_sql) && !is_digit(given[0]) && given.size() <= kLongestTableName)
    return given;
  throw InputError("{} cannot name the table; take up to {} of a-z, 0-9 and _, with no digit first", quote(given),
                   kLongestTableName);
}

// PostgreSQL's text holds any character but NUL, and only UTF-8. Other bytes become %XX.
std::string storable_text(std::string_view text) {
  std::string stored;
  while (!text.empty()) {
    const std::size_t length = text[0] == '\0' ? 0 : utf8_length(text);
    stored +=
        length > 0 ? std::string(text.substr(0, length)) : fmt::format("%{:02X}", static_cast<unsigned char>(text[0]));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return stored;
}

// Both COPY and E'...' read a backslash and three octal digits as one byte.
template <typename Test>
std::string with_octal_escapes(std::string_view text, const Test& needs_escape) {
  std::string escaped;
  for (const char c : storable_text(text)) {
    const auto byte = static_cast<unsigned char>(c);
    escaped += needs_escape(byte) ? fmt::format("\\{:03o}", byte) : std::string(1, c);
  }
  return escaped;
}

std::string copy_cell(std::string_view text) {
  return with_octal_escapes(text, [](unsigned char byte) { return byte < ' ' || byte == '\\'; });
}

std::string string_constant(std::string_view text) {
  const auto is_mark = [](unsigned char byte) { return (byte < 'A' || byte > 'Z') && !is_plain_in_sql(byte); };
  return "E'" + with_octal_escapes(text, is_mark) + "'";
}

// A filter acts only on what an index has found, which may be all of another kind. So each kind gets its own.
std::vector<std::string> index_conditions(const ExportDetails& details) {
  const Kinds& kinds = details.kinds;
  if (!kinds.exist()) return {""};
  std::vector<std::string> conditions;
  for (std::size_t kind = 0; kind < kinds.count(); ++kind) {
    if (!details.for_recommending || kind == kinds.main_link().target)
      conditions.push_back(" WHERE kind = " + string_constant(kinds.names[kind]));
  }
  return conditions;
}

// Returns the bytes of the longest name.
std::size_t write_copied_rows(const VectorSource& vectors, const Kinds& kinds, AtomicFile& file, Exported& exported) {
  std::size_t longest = 0;
  vectors.for_each([&](std::size_t row, std::span<const float> values) {
    const std::string_view name = vectors.names[row];
    const std::string stored = storable_text(name);
    if (stored != name && vectors.names.find(stored))
      throw InputError("PostgreSQL cannot hold {}, and its escaped form is another node; rename one", quote(name));
    exported.escaped_names += stored != name ? 1 : 0;
    longest = std::max(longest, stored.size());
    const std::string kind = kinds.exist() ? copy_cell(kinds.names[kinds.of[row]]) : "\\N";
    file.write(fmt::format("{}\t{}\t{}\t[{}]\n", copy_cell(name), kind, copy_cell(kinds.plain_id(row, name)),
                           fmt::join(values, ",")));
  });
  file.write("\\.\n");
  return longest;
}

}  // namespace

void write_pgvector(const VectorSource& vectors, const ExportDetails& details, AtomicFile& file, Exported& exported) {
  const std::string table = table_name(details.table);
  if (vectors.dim > kMostStoredDimensions)
    throw InputError("pgvector holds up to {} dimensions, and these are {}", kMostStoredDimensions, vectors.dim);
  file.write(fmt::format(kScriptOpening, fmt::arg("table", table), fmt::arg("dim", vectors.dim),
                         fmt::arg("format", kPgvectorFormat),
                         fmt::arg("measure", details.for_recommending ? "inner product" : "cosine")));
  const bool fits_keys = write_copied_rows(vectors, details.kinds, file, exported) <= kLongestKey;

  const std::string on_table = fmt::format("INDEX ON {}_loading", table);
  file.write(fits_keys ? fmt::format("CREATE UNIQUE {} (node);\n", on_table)
                       : fmt::format("CREATE {} USING hash (node);\n", on_table));
  file.write(fmt::format("CREATE {} USING hash (id);\n", on_table));
  if (vectors.dim > kMostIndexedDimensions) {
    exported.warning =
        fmt::format("pgvector indexes up to {} dimensions, so its searches will be exact", kMostIndexedDimensions);
  } else {
    const char* measure = details.for_recommending ? "vector_ip_ops" : "vector_cosine_ops";
    for (const std::string& condition : index_conditions(details))
      file.write(fmt::format("CREATE {} USING hnsw (embedding {}){};\n", on_table, measure, condition));
  }
  file.write(fmt::format(kScriptEnding, fmt::arg("table", table)));
}

}  // namespace rwne
