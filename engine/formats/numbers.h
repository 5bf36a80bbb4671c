// Numbers as spreadsheets and data frames spell them.

#ifndef ROCKHOP_ENGINE_FORMATS_NUMBERS_H_
#define ROCKHOP_ENGINE_FORMATS_NUMBERS_H_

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

// The decimal mark that `text` proves: ',' for "0,5" or "1.234,5", '.' likewise, and 0 if it has
// none or could be either, as "1,234" could.
char ProvenDecimalMark(std::string_view text);
// `text` with a decimal point and without thousands marks. Unchanged if these are misplaced.
std::string WithDecimalPoint(std::string_view text, char decimal_mark);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_NUMBERS_H_
