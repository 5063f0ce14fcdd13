//! Compiles every grammar under `grammars/` into a parser.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-changed=grammars");
    lalrpop::Configuration::new()
        .set_in_dir("grammars")
        .emit_whitespace(false)
        .emit_rerun_directives(true)
        .process()
}
