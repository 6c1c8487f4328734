/* Digraphs and trigraphs as C94 has them, and line splices inside tokens. */
/* flags: -std=iso9899:199409 */
%:include "check.h"
??=define JOIN(a, b) a %:%: b

int main(void) <%
    int values<:2:> = ??< 5, 3 ??>;
    int spl\
iced = 1??/
2;
    CHECK(__STDC_VERSION__ == 199409L);
    CHECK((JOIN(val, ues)??(0??) ??' values<:1:>) == 6);
    CHECK((??-0 ??! 1) == -1 ??!??! 0);
    CHECK(spliced == 12 && '??/n' == 10 && sizeof "?\?=" == 4 && sizeof "???=" == 3);
    return 0;
%>
