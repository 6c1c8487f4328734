// What `counted_by` may be on, and what it may name.
// unlike clang: it refuses these.
struct absent { int count; int items[] __attribute__((counted_by(length))); }; // warning: invalid_count
struct real { float count; int items[] __attribute__((counted_by(count))); }; // warning: invalid_count
struct fixed { int count; int items[4] __attribute__((counted_by(count))); }; // warning: invalid_count
struct sum { int count; int items[] __attribute__((counted_by(count + 1))); }; // warning: invalid_count
struct later { int *items __attribute__((counted_by(count))); int count; };
