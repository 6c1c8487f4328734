#[global_allocator]
static ALLOCATOR: kilncc::driver::Allocator = kilncc::driver::Allocator;

fn main() {
    kilncc::driver::main()
}
