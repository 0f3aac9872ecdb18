//! `xtk new`, and the projects that it makes.

use crate::support::*;

fn passes_its_own_checks(target: &SharedTarget, project: &Cx) -> String {
    target.cargo(project, "fmt --all --check").ok();
    let clippy = target.cargo(project, "clippy --workspace --all-targets --locked -- -D warnings");
    lacks(clippy.fails(0), "warning");
    let tests = target.cargo(project, "test --workspace --locked").ok();
    project.check_git_clean().unwrap();
    tests
}

#[test]
fn the_main_job() {
    let target = SharedTarget::take();
    let sandbox = Sandbox::new();
    let clone = sandbox.clone_checkout("xtk");
    target.cargo(&clone, "xtask new ../hello").ok();

    // With a target folder of its own, empty as on a new machine.
    let hello = sandbox.in_dir("hello");
    let listing = cmd!(hello, "cargo xtask --list").output().unwrap();
    assert_eq!(listing.stderr(), "");
    has(listing.stdout(), "Tasks:\n  greet ");
    let compiled =
        |name: &str| hello.glob(format!("target/*/xtask/**/lib{name}-*.rlib")).unwrap().len();
    assert_eq!([compiled("xtk"), compiled("tar"), compiled("serde_json")], [1, 0, 0]);

    let deploy = cmd!(hello, "cargo xtask deploy").output().unwrap();
    has(deploy.stderr(), "building the xtask with `xtk/deploy`");
    assert_eq!(cmd!(hello, ".deploy/local/current/hello").read().unwrap(), "Hello from hello!");
    assert_eq!([compiled("xtk"), compiled("tar"), compiled("xshell")], [2, 1, 1]);
    hello.check_git_clean().unwrap();

    // Both binaries stay fresh, also from a subfolder.
    let stamps = || {
        let built = hello.glob("target/*/xtask/{deps,build/*/*/out}/*").unwrap();
        built
            .iter()
            .map(|file| hello.path(file).metadata().unwrap().modified().unwrap())
            .collect::<Vec<_>>()
    };
    let before = stamps();
    let inside = hello.in_dir("src");
    has(cmd!(inside, "cargo xtask greet -n you").read().unwrap(), "Hello, you! This is rustc");
    let again = cmd!(inside, "cargo xtask deploy").output().unwrap();
    has(again.stderr(), "already live");
    lacks(again.stderr(), "building the xtask");
    assert_eq!(stamps(), before);

    // The project's checks leave the copied kit out.
    hello.append(".xtk/xtk-scan/src/lib.rs", "fn   ugly_and_unused( ) { }\n").unwrap();
    cmd!(hello, "git commit --all --message=ugly").output().unwrap();
    assert_eq!(passes_its_own_checks(&target, &hello).matches(" ... ok").count(), 2);
    lacks(cmd!(hello, "cargo xtask loc --files").read().unwrap(), ".xtk");
    assert_eq!(target.cargo(&hello, "run --quiet").ok(), "Hello from hello!\n");
}

#[test]
fn a_library_on_the_kit_by_path_in_an_empty_folder_without_a_git_identity() {
    let target = SharedTarget::take();
    let sandbox = Sandbox::with(&[("settings", "[user]\nuseConfigOnly = true\n")]);
    sandbox.create_dir("my-lib").unwrap();
    let lib = sandbox.in_dir("my-lib").with_env("GIT_CONFIG_GLOBAL", sandbox.path("settings"));
    target.xtk(&lib, &["new", ".", "--lib", "--kit", &format!("path={}", checkout())]).ok();

    assert!(lib.exists("src/lib.rs") && !lib.exists("src/main.rs"));
    assert_eq!(lib.glob(".xtk/*").unwrap(), [".xtk/base"]);
    assert_eq!(cmd!(lib, "git log --format=%an").read().unwrap(), "xtk");
    has(passes_its_own_checks(&target, &lib), "greets_by_name ... ok");
    assert_eq!(target.cargo(&lib, "xtask products").ok(), "");
}

/// `xtk ARGS` fails so, and leaves nothing behind.
#[track_caller]
fn refuses(args: &[&str], status: i32, message: &str) {
    let sandbox = Sandbox::with(&[("full/keep.txt", "mine"), ("file", "")]);
    let offline = sandbox.with_env("CARGO_NET_RETRY", "0");
    has(Cli::build().with_args(&offline, args).fails(status), message);
    assert_eq!(sandbox.names("."), ["file", "full"]);
    assert_eq!(sandbox.walk("full").unwrap().len(), 1);
}

#[test]
fn name_with_a_space() {
    refuses(&["new", "my app"], 2, "has ' ' in it");
}

#[test]
fn name_starts_with_a_digit() {
    refuses(&["new", "9lives"], 2, "does not start with a letter");
}

#[test]
fn name_is_a_keyword() {
    refuses(&["new", "match"], 2, "is a Rust keyword; choose another with `--name`");
}

#[test]
fn name_is_xtask() {
    refuses(&["new", "xtask"], 2, "automation");
}

#[test]
fn unknown_kit_source() {
    refuses(&["new", "app", "--kit", "elsewhere"], 2, "expected `auto`");
}

#[test]
fn folder_is_not_empty() {
    refuses(&["new", "full"], 1, "the folder is not empty (it has `keep.txt`)");
}

#[test]
fn folder_is_a_file() {
    refuses(&["new", "file"], 1, "it is a file");
}

#[test]
fn path_without_the_kit() {
    refuses(&["new", "app", "--kit", "path=full"], 1, "the kit is not in `full`");
}

#[test]
fn git_url_without_the_kit() {
    refuses(&["new", "deep/down/app", "--kit", "git=full"], 101, "cannot get the kit from");
}

#[test]
fn name_is_a_kit_crate() {
    refuses(&["new", "xtk_scan"], 2, "automation");
}

#[test]
fn name_differs_from_the_folder() {
    let sandbox = Sandbox::new();
    Cli::build().with_args(&sandbox, &["new", "deep/my app", "--name", "app"]).ok();
    has(sandbox.text("deep/my app/Cargo.toml"), r#"name = "app""#);
}

#[test]
fn a_task_can_run_a_built_in_whose_feature_is_off_or_replace_it() {
    let target = SharedTarget::take();
    let sandbox = Sandbox::new();
    let app = target.project(&sandbox);
    let tasks = r#"
        #[task] fn dist(cx: &Cx) -> Result { cx.println("mine:")?; cx.run_task("builtin:deploy:status", &[]) }
        #[task] fn default(cx: &Cx) -> Result { cx.println("the default") }
        #[task(feature = "packing")] fn pack(cx: &Cx) -> Result { cx.zip("src.zip", "src", ["."]) }
    "#;
    app.append("xtask/src/main.rs", tasks).unwrap();
    app.append("xtask/Cargo.toml", "packing = [\"xtk/deploy\"]\n").unwrap();
    // Not a triple that could be built for: the xtask must be built for the host all the same.
    app.append(".cargo/config.toml", "[build]\ntarget = \"thumbv7em-none-eabi\"\n").unwrap();

    assert_eq!(target.cargo(&app, "xtask").ok(), "the default\n");
    let said = target.cargo(&app, "xtask dist").ok();
    assert!(said.starts_with("mine:\n") && said.contains("nothing is live"), "{said}");
    assert_eq!(target.cargo(&app, "xtask --list").ok().matches("\n  dist").count(), 1);
    target.cargo(&app, "xtask pack").ok();
    assert!(app.read_zip("src.zip").unwrap().contains_key("main.rs"));
    // Only a possible finding makes `imports` build its parser.
    app.append(
        "src/main.rs",
        "use std::fmt;\nuse std::fmt as f;\ntype A = (f::Error, fmt::Error);\n",
    )
    .unwrap();
    target.cargo(&app, "xtask imports").ok();
    has(app.read("src/main.rs").unwrap(), "use std::fmt;\ntype A = (fmt::Error, fmt::Error);");
    // The second binary lists the same tasks as the first.
    target.cargo(&app, "xtask ide").ok();
    has(app.read(".vscode/tasks.json").unwrap(), "\"pack\"");
}

#[test]
fn the_template_has_the_profile_that_this_repository_uses() {
    let cx = Cx::at(checkout()).unwrap();
    assert_eq!(
        cx.read("template/dot-cargo/config.toml").unwrap().replace("{{entry}}", "--package xtask"),
        cx.read(".cargo/config.toml").unwrap()
    );
}

/// Each of these is compiled by every contributor of every project.
#[test]
fn the_light_tier_has_just_these_dependencies() {
    let cx = Cx::at(checkout()).unwrap();
    let tree = cmd!(cx, "cargo tree --package xtk --edges normal,build --target x86_64-unknown-linux-gnu --prefix none").read().unwrap();
    let names: std::collections::BTreeSet<_> =
        tree.lines().filter_map(|line| line.split(' ').next()).collect();
    let expected = "anyhow camino errno libc same-file \
        signal-hook-registry walkdir xshell xshell-macros xtk \
        xtk-formats xtk-macros xtk-record xtk-scan xtk-system";
    assert_eq!(Vec::from_iter(names).join(" "), expected);
}
