#include "engine/fronts/postgres/shared/message_encoding.h"

#include <optional>

#include "engine/base/text.h"
#include "engine/fronts/postgres/shared/boundary.h"

namespace rockhop::postgres {
namespace {

std::string EscapeBytes(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    escaped +=
        IS_HIGHBIT_SET(c) ? fmt::format("\\x{:02x}", static_cast<uint8_t>(c)) : std::string(1, c);
  }
  return escaped;
}

std::string EscapeCharacters(const std::string& text) {
  constexpr pg_wchar kLastShortEscape = 0xFFFF;
  if (!IsUtf8(text)) return EscapeBytes(text);
  std::string escaped;
  for (size_t at = 0; at < text.size();) {
    const auto* const character = reinterpret_cast<const unsigned char*>(&text[at]);
    const pg_wchar code = utf8_to_unicode(character);
    if (!IS_HIGHBIT_SET(*character)) {
      escaped += text[at];
    } else if (code <= kLastShortEscape) {
      escaped += fmt::format("\\u{:04x}", code);
    } else {
      escaped += fmt::format("\\U{:08x}", code);
    }
    at += pg_utf_mblen(character);
  }
  return escaped;
}

bool IsValid(const std::string& text, int encoding) {
  return pg_verify_mbstr(encoding, text.data(), static_cast<int>(text.size()), true);
}

// Nothing if a character has no equivalent. Also nothing outside a transaction, and so after a
// commit, because the conversions are in the catalogs.
std::optional<std::string> TryToConvert(std::string text, int from, int to) {
  if (!IsTransactionState()) return std::nullopt;
  const int size = static_cast<int>(text.size());
  std::string converted((text.size() + 1) * MAX_CONVERSION_GROWTH + 1, '\0');
  const int bytes_taken = Call([&] {
    const Oid conversion = FindDefaultConversionProc(from, to);
    if (!OidIsValid(conversion)) return 0;
    return pg_do_encoding_conversion_buf(conversion, from, to,
                                         reinterpret_cast<unsigned char*>(text.data()), size,
                                         reinterpret_cast<unsigned char*>(converted.data()),
                                         static_cast<int>(converted.size()), true);
  });
  if (bytes_taken != size) return std::nullopt;
  return converted.c_str();
}

bool ClientCanShow(const std::string& message) {
  const int database = GetDatabaseEncoding();
  const int client = pg_get_client_encoding();
  if (database == PG_SQL_ASCII) return IsValid(message, client);
  if (!IsValid(message, database)) return false;
  if (client == database || client == PG_SQL_ASCII) return true;
  return TryToConvert(message, database, client).has_value();
}

}  // namespace

std::string ToDatabaseMessage(const std::string& utf8) {
  const int database = GetDatabaseEncoding();
  if (IsAscii(utf8) || database == PG_SQL_ASCII) return utf8;
  if (!IsUtf8(utf8)) return EscapeBytes(utf8);
  if (database == PG_UTF8) return utf8;
  return TryToConvert(utf8, PG_UTF8, database).value_or(EscapeCharacters(utf8));
}

std::string ToClientMessage(const std::string& message) {
  if (IsAscii(message) || ClientCanShow(message)) return message;
  return GetDatabaseEncoding() == PG_UTF8 ? EscapeCharacters(message) : EscapeBytes(message);
}

}  // namespace rockhop::postgres
