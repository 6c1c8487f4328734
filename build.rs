fn main() {
    lalrpop::Configuration::new().emit_rerun_directives(true).set_in_dir("grammar").set_out_dir(std::env::var("OUT_DIR").unwrap()).process().unwrap();
}
