// Escapes, encoding prefixes and concatenation in strings and character constants.
#include "check.h"
#include <limits.h>
#include <string.h>
#include <uchar.h>
#include <wchar.h>

int main(void) {
    CHECK(!memcmp("\a\b\f\n\r\t\v\e\?\'", "\7\10\14\12\15\11\13\33?'", 11));
    CHECK(sizeof "\1234" == 3 && sizeof "\x00000041" == 2 && sizeof "\x4" "1" == 3 && sizeof "\08" == 3);
    CHECK_CONSTANT('\377' == (CHAR_MIN ? -1 : 255) && '\x80' == (CHAR_MIN ? -128 : 128) && 'ab' == 0x6162 && '\1\377' == 0x1ff);
    CHECK_CONSTANT(L'\xffffffff' == -1 && U'\xffffffff' > 0 && u'é' == 0xe9 && U'\U0001F600' == 0x1f600);
    CHECK(HAS_TYPE(L'a', wchar_t) && HAS_TYPE(u'a', char16_t) && HAS_TYPE(U"a", char32_t *));
    CHECK(!strcmp("\u00e9\u20ac", "\xc3\xa9\xe2\x82\xac") && !strcmp(u8"\U0001F600", "\xf0\x9f\x98\x80"));
    char16_t pair[] = u"😀!";
    CHECK(sizeof pair == 8 && pair[0] == 0xd83d && pair[1] == 0xde00 && pair[2] == '!');
    CHECK(sizeof("é" L"x") == 12 && ("é" L"x")[0] == 0xe9 && (u"a" "\x1234")[1] == 0x1234);
    static wchar_t padded[5] = L"a€";
    char32_t exact[2] = U"ab";
    CHECK(wcslen(padded) == 2 && padded[1] == 0x20ac && padded[4] == 0 && exact[1] == 'b');
    CHECK(sizeof "/* text */ // text" == 19 && HAS_TYPE(&"ab", char (*)[3]));
    return 0;
}
