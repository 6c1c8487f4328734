fn main() {
    kilncc::driver::main()
}
