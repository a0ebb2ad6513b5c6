// The table stays, so its grants, policies and views do, and only its rows change: in one transaction, whose locks
// no reader waits for. Names stand only in the data of a COPY and, with all marks as escapes, in string constants.

#include "rwne/vectors/write_pgvector.h"

#include <fmt/ranges.h>

#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kMostStoredDimensions = 16'000;
constexpr std::size_t kMostIndexedDimensions = 2000;
constexpr std::size_t kLongestKey = 2000;  // Bytes. A B-tree takes about 2,700.
constexpr std::size_t kLongestName = 63;

// Without ON_ERROR_STOP, psql would take the rows for commands if the COPY could not start. It would also take the end
// of a cut file for success, but for the open \if.
constexpr std::string_view kScriptOpening = R"sql(\set ON_ERROR_STOP on
\if true
-- Node vectors for PostgreSQL with pgvector. Load them with: psql DATABASE --file THIS_FILE
-- If psql finds no closing endif, this file is cut short.
SET client_encoding = 'UTF8';
BEGIN;
SET LOCAL client_min_messages = warning;
SET LOCAL row_security = off;
CREATE EXTENSION IF NOT EXISTS vector;
CREATE TEMPORARY TABLE "rwne rows" (node text NOT NULL, kind text, id text NOT NULL, embedding vector({dim}) NOT NULL)
  ON COMMIT DROP;
COPY "rwne rows" FROM stdin;
)sql";

// Vectors of another length, measure or set of kinds need other indexes. Only that change makes readers wait.
constexpr std::string_view kScriptEnding = R"sql(ANALYZE "rwne rows";
DO $$ DECLARE
  description text := 'rwne vectors, format {format}, to be ranked by {measure}';
  old_index regclass;
BEGIN
  IF to_regclass('{table}') IS NULL THEN{make_schema}
    CREATE TABLE {table} (LIKE "rwne rows");
    CREATE {node_index};
    CREATE INDEX ON {table} USING hash (id);
  ELSIF coalesce(obj_description('{table}'::regclass, 'pg_class'), '') NOT LIKE 'rwne vectors, %' THEN
    RAISE EXCEPTION 'the table {table} exists, and rwne did not make it; export with another --table';
  END IF;
  LOCK {table} IN SHARE ROW EXCLUSIVE MODE;
  IF obj_description('{table}'::regclass, 'pg_class') IS DISTINCT FROM description
      OR (SELECT atttypmod FROM pg_attribute WHERE attrelid = '{table}'::regclass AND attname = 'embedding') <> {dim}
      OR EXISTS (SELECT kind FROM "rwne rows" EXCEPT SELECT kind FROM {table}) THEN
    SET LOCAL lock_timeout = '1s';
    FOR old_index IN {vector_indexes} LOOP
      EXECUTE format('DROP INDEX %s', old_index);
    END LOOP;
    IF (SELECT atttypmod FROM pg_attribute WHERE attrelid = '{table}'::regclass AND attname = 'embedding') <> {dim} THEN
      ALTER TABLE {table} ALTER embedding TYPE vector({dim}) USING array_fill(0, ARRAY[{dim}]);
    END IF;
    EXECUTE format('COMMENT ON TABLE {table} IS %L', description);
  END IF;
END $$;
DELETE FROM {table} AS kept WHERE NOT EXISTS (SELECT FROM "rwne rows" AS given WHERE given.node = kept.node);
UPDATE {table} AS kept SET kind = given.kind, id = given.id, embedding = given.embedding FROM "rwne rows" AS given
  WHERE given.node = kept.node AND (given.kind, given.id, given.embedding) IS DISTINCT FROM (kept.kind, kept.id, kept.embedding);
INSERT INTO {table} (node, kind, id, embedding)
  SELECT * FROM "rwne rows" AS given WHERE NOT EXISTS (SELECT FROM {table} AS kept WHERE kept.node = given.node);
COMMIT;
DO $$ BEGIN
  LOCK {table} IN SHARE ROW EXCLUSIVE MODE;
  IF NOT EXISTS ({vector_indexes}) THEN{make_indexes}
  END IF;
END $$;
VACUUM (ANALYZE, TRUNCATE false) {table};
\endif
)sql";

constexpr std::string_view kVectorIndexes =
    "SELECT indexrelid FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid JOIN pg_am ON pg_am.oid = relam\n"
    "        WHERE indrelid = '{}'::regclass AND amname = 'hnsw'";

bool is_plain_in_sql(char c) { return (c >= 'a' && c <= 'z') || is_digit(c) || c == '_'; }

// The table's, after any of its schema, each in double quotes.
std::vector<std::string> names_of_table(const std::string& given) {
  const std::vector<std::string_view> parts = split(given.empty() ? std::string_view("rwne_vectors") : given, '.');
  std::vector<std::string> names;
  for (const std::string_view part : parts) {
    const bool is_plain = !part.empty() && std::ranges::all_of(part, is_plain_in_sql) && !is_digit(part[0]);
    if (!is_plain || part.size() > kLongestName || parts.size() > 2) {
      throw InputError(
          "{} cannot name the table; give NAME or SCHEMA.NAME, each up to {} of a-z, 0-9 and _, with no digit first",
          quote(given), kLongestName);
    }
    names.push_back(double_quoted(part));
  }
  return names;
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
  const std::vector<std::string> names = names_of_table(details.table);
  const std::string table = fmt::to_string(fmt::join(names, "."));
  if (vectors.dim > kMostStoredDimensions)
    throw InputError("pgvector holds up to {} dimensions, and these are {}", kMostStoredDimensions, vectors.dim);
  file.write(fmt::format(kScriptOpening, fmt::arg("dim", vectors.dim)));
  const bool fits_keys = write_copied_rows(vectors, details.kinds, file, exported) <= kLongestKey;

  std::string make_indexes;
  if (vectors.dim > kMostIndexedDimensions) {
    exported.warning =
        fmt::format("pgvector indexes up to {} dimensions, so its searches will be exact", kMostIndexedDimensions);
  } else {
    const char* measure = details.for_recommending ? "vector_ip_ops" : "vector_cosine_ops";
    for (const std::string& condition : index_conditions(details))
      make_indexes += fmt::format("\n    CREATE INDEX ON {} USING hnsw (embedding {}){};", table, measure, condition);
  }
  const std::string make_schema =
      names.size() > 1
          ? fmt::format("\n    IF to_regnamespace('{0}') IS NULL THEN CREATE SCHEMA {0}; END IF;", names[0])
          : "";
  const std::string node_index =
      fits_keys ? fmt::format("UNIQUE INDEX ON {} (node)", table) : fmt::format("INDEX ON {} USING hash (node)", table);
  file.write(fmt::format(
      kScriptEnding, fmt::arg("table", table), fmt::arg("dim", vectors.dim), fmt::arg("format", kPgvectorFormat),
      fmt::arg("measure", details.for_recommending ? "inner product" : "cosine"), fmt::arg("make_schema", make_schema),
      fmt::arg("node_index", node_index), fmt::arg("vector_indexes", fmt::format(kVectorIndexes, table)),
      fmt::arg("make_indexes", make_indexes)));
}

}  // namespace rwne
