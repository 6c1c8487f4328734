// flags: -m32
void use(char *);

void three_large_arrays(void) { // error: frame_too_large
    char a[2000000000], b[2000000000], c[2000000000];
    use(a), use(b), use(c);
}
