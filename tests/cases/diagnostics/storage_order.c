// A pointer would read a number in the machine's own byte order.
struct __attribute__((scalar_storage_order("big-endian"))) wire { char tag; int value, values[2]; } wire;
void *tag = &wire.tag, *whole = &wire.values;
int *value = &wire.value; // error: address_not_available
int *element = &wire.values[1]; // error: address_not_available
struct wire wide = { .values = L"a" }; // error: unsupported
