//! The C grammar is LALR(1), with no conflicts.
//!
//! LALRPOP accepts any LR(1) grammar unless its lane-table algorithm is off, and only the environment can turn that
//! off. So each test runs itself again, in a process that has the variable set.

use std::env;
use std::fs;
use std::process::Command;

const LANE_TABLE: &str = "LALRPOP_LANE_TABLE";

/// After `a e` and after `b e` the LR(1) states differ only in lookahead, and merging them makes a conflict.
const NOT_LALR: &str = r#"
grammar;
extern { enum char { "a" => 'a', "b" => 'b', "c" => 'c', "d" => 'd', "e" => 'e' } }
pub S: () = { "a" E "c" => (), "a" F "d" => (), "b" F "c" => (), "b" E "d" => () };
E: () = "e" => ();
F: () = "e" => ();
"#;

#[test]
fn the_c_grammar_is_lalr() {
    without_lane_tables("the_c_grammar_is_lalr", || {
        let grammar = include_str!("../grammar/c.lalrpop");
        assert!(grammar.contains("#[LALR]\ngrammar"), "the grammar must ask for LALR(1) tables");
        assert!(has_no_conflict(grammar));
    });
}

#[test]
fn a_grammar_that_is_only_lr_is_rejected() {
    without_lane_tables("a_grammar_that_is_only_lr_is_rejected", || {
        assert!(has_no_conflict(NOT_LALR), "the grammar is LR(1)");
        assert!(!has_no_conflict(&format!("#[LALR]{NOT_LALR}")));
    });
}

fn has_no_conflict(grammar: &str) -> bool {
    let folder = tempfile::tempdir().expect("the temporary directory is writable");
    let file = folder.path().join("grammar.lalrpop");
    fs::write(&file, grammar).expect("the temporary directory is writable");
    lalrpop::Configuration::new().set_out_dir(folder.path()).process_file(&file).is_ok()
}

fn without_lane_tables(test: &str, check: fn()) {
    if env::var(LANE_TABLE).as_deref() == Ok("disabled") {
        return check();
    }
    let mut command = Command::new(env::current_exe().expect("the test knows its own path"));
    let output = command.args(["--exact", test]).env(LANE_TABLE, "disabled").output().expect("the test can run itself");
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && report.contains("1 passed"), "{report}");
}
