// flags: -pedantic
int print(const char *, ...);

#define FIRST(first, ...) first
#define ALL(...) print("" __VA_ARGS__)
#define LOG(format, ...) print(format, ##__VA_ARGS__) // warning: comma_pasted
#define NEVER_CALLED(format, ...) print(format, ##__VA_ARGS__)

int calls(void) {
    ALL();
    LOG("");
    return FIRST(1, 2) + FIRST(1); // warning: variadic_argument_omitted
}
