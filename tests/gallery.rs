//! Every built-in example checks cleanly and gives its known answer.

use std::path::Path;

use crate::program::{Scratch, run};

#[test]
fn every_example_passes_its_own_tests() {
    let (scratch, mut faults) = (Scratch::new(), Vec::new());
    for example in cdmn_studio::examples::all() {
        let file = scratch.path(&format!("{}.xlsx", example.name));
        assert_eq!(run("example", Path::new(example.name), &[file.to_str().unwrap()]).0, 0);
        let (code, reply) = run("test", &file, &[]);
        let is_clean = reply["diagnostics"].as_array().unwrap().is_empty();
        if code != 0 || !is_clean || reply["tests"].as_array().unwrap().is_empty() {
            faults.push(format!("{}: {reply}", example.name));
        }
    }
    assert_eq!(faults, [""; 0]);
    assert_eq!(cdmn_studio::examples::CHALLENGES.len(), 24);
}
