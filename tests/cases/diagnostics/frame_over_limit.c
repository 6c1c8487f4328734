// flags: -Wframe-larger-than=1000
void use(char *);
void small(void) { char a[100]; use(a); }
void large(void) { char a[2000]; use(a); } // warning: frame_over_limit
