#[global_allocator]
static ALLOCATOR: kilncc::driver::Allocator = kilncc::driver::Allocator;

#[used]
#[unsafe(link_section = ".init_array.00200")]
static BEFORE_CONSTRUCTORS: extern "C" fn() = kilncc::driver::reserve_heap;

fn main() {
    kilncc::driver::main()
}
