//! Generates two models as a user's build script would.

fn main() {
    projector_codegen::generate("fixtures/invented.yaml").unwrap();
    projector_codegen::generate("fixtures/extending.yaml").unwrap();
}
