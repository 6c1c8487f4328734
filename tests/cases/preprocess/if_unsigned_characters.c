// flags: -funsigned-char -std=c23 -w
// In a condition, a character constant is unsigned if its characters are.
#if 'a' - 98 > 0 && '\xff' == 255 && u8'a' - 98 > 0 && u'a' - 98 > 0 && U'a' - 98 > 0
unsigned
#endif
#if L'a' - 98 < 0 && 'ab' - 98000 < 0
signed
#endif
