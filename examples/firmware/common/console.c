#include "board.h"

void board_print(const char *text)
{
    for (; *text != '\0'; text++) {
        board_put(*text);
    }
}

void board_print_number(int32_t number)
{
    char text[sizeof "-2147483648"];
    char *first = &text[sizeof text - 1];
    uint32_t left = number < 0 ? 0U - (uint32_t)number : (uint32_t)number;
    *first = '\0';
    do {
        *--first = (char)('0' + left % 10);
        left /= 10;
    } while (left != 0);
    if (number < 0) {
        *--first = '-';
    }
    board_print(first);
}

void board_require(movifb_result result)
{
    if (result != MOVIFB_OK) {
        board_print(movifb_result_text(result));
        board_print("\n");
        board_restart();
    }
}
