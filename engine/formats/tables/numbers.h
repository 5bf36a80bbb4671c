// Numbers as spreadsheets and data frames spell them.

#ifndef ROCKHOP_ENGINE_FORMATS_TABLES_NUMBERS_H_
#define ROCKHOP_ENGINE_FORMATS_TABLES_NUMBERS_H_

#include <optional>
#include <string>
#include <string_view>

namespace rockhop {

// Digits, perhaps after a minus.
bool LooksWhole(std::string_view text);
// Any number, with either decimal mark.
bool LooksNumeric(std::string_view text);
// "7" for "7.0" or "7,00", and nothing for other text.
std::optional<std::string_view> WholePart(std::string_view text);
// The integer that a float spells, such as "100000" for "1e+05" or "1.0e5". Nothing for other text,
// nor for what may be a code ("1e5") or have a thousands mark ("1.000").
std::optional<std::string> FloatAsInteger(std::string_view text);
// A date or a time of day, in digits: "2024-05-01T10:00", "5/1/2024" or "10:00:00".
bool LooksLikeDate(std::string_view text);

// The decimal mark that `text` proves: ',' for "0,5" or "1.234,5", '.' likewise, and 0 if it has
// none or could be either, as "1,234" could.
char ProvenDecimalMark(std::string_view text);
// `text` with a decimal point and without thousands marks. Unchanged if these are misplaced.
std::string WithDecimalPoint(std::string_view text, char decimal_mark);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_TABLES_NUMBERS_H_
