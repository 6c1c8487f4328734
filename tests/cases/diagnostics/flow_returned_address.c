// flags: -Wno-unused-value
struct record { int first, rest[3], *pointer; };

int *variable(void) { int a; return &a; } // warning: returns_local_address
int *parameter(int a) { return &a; } // warning: returns_local_address
int *element(int i) { int a[3]; return &a[i]; } // warning: returns_local_address
int *sum(int i) { int a[i]; return 1 + a - 1; } // warning: returns_local_address
int *member(void) { struct record r[2]; return r->rest; } // warning: returns_local_address
int *one_arm(int *p) { int a; return p ? p : &a; } // warning: returns_local_address
int *after_a_comma(int i) { int a; return i, &*&a; } // warning: returns_local_address
long as_a_number(void) { int a; return (long)(char *)&a; } // warning: returns_local_address
int *by_a_constant(void) { int a, *const p = &a; return p; } // warning: returns_local_address
int *literal(int i) { return (int[]){1, i}; } // warning: returns_literal_address
void *label(void) { here: return &&here; } // warning: returns_label_address

int *lasting(void) { static int a; return &a; }
int *pointed_to(struct record *r, struct record s) { return r ? &r->first : s.pointer; }
int *array_parameter(int a[3]) { return &a[1]; }
int value(void) { int a[2] = {0}; return *a + a[1]; }
long distance(void) { int a[2]; return &a[1] - a; }
