//! Refusals, failures and kills leave the project as it was.

use super::fixture::{app, manifest};
use crate::support::*;

/// In a project with `text` at `path`, `xtk LINE` fails so, and changes nothing.
#[track_caller]
fn refuses(path: &str, text: &str, line: &str, status: i32, message: &str) {
    let project = app("");
    project.put(path, text);
    let before = snapshot(&project);
    has(Cli::build().run(&project, line).fails(status), message);
    assert_eq!(snapshot(&project), before);
}

#[test]
fn no_project() {
    has(Cli::build().run(&Sandbox::new(), "init").fails(1), "there is no Cargo.toml");
}

#[test]
fn existing_folder() {
    refuses("xtask/notes.txt", "", "init", 1, "already has `xtask`");
}

#[test]
fn existing_alias() {
    refuses(".cargo/config", "alias.xtask = \"run\"\n", "init", 1, "already has the alias `xtask`");
}

#[test]
fn existing_package() {
    refuses("Cargo.toml", &manifest("xtask", ""), "init", 1, "already has the package `xtask`");
}

#[test]
fn foreign_kit_folder() {
    refuses(".xtk/mine", "", "init", 1, "`.xtk` is in the way");
}

#[test]
fn invalid_settings() {
    refuses("xtask.toml", "colour = 1\n", "init", 1, "xtask.toml:1");
}

#[test]
fn damaged_lock_file() {
    refuses(
        "Cargo.lock",
        "<<<<<<< ours\n",
        "init --launcher",
        1,
        "`Cargo.lock` is not as cargo writes it",
    );
}

#[test]
fn invalid_manifest() {
    refuses("Cargo.toml", "[package\n", "init", 101, "cargo cannot read the project");
}

#[test]
fn unwritable_config() {
    refuses(".cargo", "a file", "init", 1, "nothing was changed");
}

#[test]
fn nothing_to_adopt() {
    refuses("notes", "", "init --adopt", 1, "no xtask to adopt");
}

#[test]
fn path_without_the_kit() {
    refuses("notes", "", "init --kit path=src", 1, "the kit is not in `src`");
}

#[test]
fn unknown_kit_source() {
    refuses("notes", "", "init --kit elsewhere", 2, "`copy`");
}

#[test]
fn offline_without_the_dependencies_says_so() {
    let cli = Cli::build();
    let project = app("");
    let home = project.temp_dir().unwrap();
    let before = snapshot(&project);
    let offline = project.with_env("CARGO_HOME", &home).with_env("CARGO_NET_OFFLINE", "true");
    has(cli.run(&offline, "init").fails(101), "run this once with the network");
    assert_eq!(snapshot(&project), before);
}

#[cfg(unix)]
#[test]
fn a_late_failure_is_undone() {
    let cli = Cli::build();
    let project = app("");
    let before = snapshot(&project);
    has(cli.with_fault(&project, "init", "exit 7").fails(7), "nothing was changed");
    assert_eq!(snapshot(&project), before);
}

#[cfg(unix)]
#[test]
fn a_kill_is_undone_by_the_next_run() {
    let cli = Cli::build();
    let project = app("");
    let twin = app("");
    assert_eq!(cli.with_fault(&project, "init", "kill -9 $PPID; exit").status().code(), None);
    // As if the kill had come earlier, in the middle of a write.
    project.rename("xtask/src/main.rs", "xtask/src/.xtk-tmp-1-1").unwrap();
    project.put("Cargo.toml", manifest("app", ""));
    has(cli.run(&project, "init --dry-run").fails(1), "stopped half way");
    has(cli.run(&project.in_dir("src"), "init").fails(0), "Undoing");
    cli.run(&twin, "init").ok();
    assert_eq!(snapshot(&project), snapshot(&twin));
    assert_eq!(project.names("xtask/src"), ["main.rs"]);
}

#[cfg(unix)]
#[test]
fn a_second_run_at_the_same_time_is_refused() {
    let cli = Cli::build();
    let project = app("");
    let folder = std::fs::File::open(project.dir()).unwrap();
    folder.lock().unwrap();
    has(cli.run(&project, "init").fails(1), "another xtk is changing");
}

#[test]
fn the_launcher_comes_too_late() {
    let cli = Cli::build();
    let project = app("");
    cli.with_args(&project, &["init", "--kit", &format!("path={}", checkout())]).ok();
    has(cli.run(&project, "init --launcher").fails(1), "move `xtask`, `xtask.toml` and `.xtk` out");
    for path in ["xtask", "xtask.toml", ".xtk"] {
        project.remove(path).unwrap();
    }
    let kit = format!("path={}", checkout());
    cli.with_args(&project, &["init", "--launcher", "--kit", &kit]).ok();
    has(project.read(".cargo/config.toml").unwrap(), "launcher");
}
