// What the generated calls share with the runner. Each pool has a 64-byte row for each argument.

#define ROWS 8

extern _Alignas(64) unsigned char integers[ROWS][64], memory[512];
extern _Alignas(64) float floats[ROWS][16];
extern _Alignas(64) double doubles[ROWS][8];
extern _Alignas(64) int indices32[ROWS][16];
extern _Alignas(64) long long indices64[ROWS][8];

// Ends in a null pointer.
extern void (*const calls[])(void);

void keep(const void *result, unsigned long size);

// Only scalars come in greater numbers than the rows.
#define INPUT(type, pool, position) (((type *)pool[position % ROWS])[position / ROWS])
#define KEEP(call)                    \
    do {                              \
        __auto_type result = call;    \
        keep(&result, sizeof result); \
    } while (0)
