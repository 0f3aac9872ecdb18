//! The manual's transcripts and links.

mod links;

use crate::support::*;

/// Follows a guide from an empty folder, with the real `cargo xtask`.
pub(crate) fn follow_guide(page: &str, cx: &Cx, adapt: &dyn Fn(&str) -> String) {
    let target = SharedTarget::take();
    let programs = target.cli("xtk").parent().unwrap().to_owned();
    let cx = cx.with_env_prepended("PATH", programs).unwrap();
    let adapt = |command: &str| {
        // This checkout's kit is built already.
        if command.starts_with("xtk new") || command.starts_with("xtk init") {
            format!(r#"{command} --kit "path=$CHECKOUT""#)
        } else {
            adapt(command)
        }
    };
    Reader { cx: cx.with_env("CARGO_TARGET_DIR", &target.dir), adapt: &adapt }.follow(page);
}

/// Follows a page in a committed package, whose xtask has the tasks of all the pages.
fn follow_reference(page: &str) {
    if !have(&["git", "sh"]) {
        return;
    }
    let programs = SharedTarget::cli_alone("xtk").parent().unwrap().to_owned();
    let sandbox = Sandbox::with(&[
        ("Cargo.toml", "[package]\nname = \"shop\"\nversion = \"1.2.3\"\nedition = \"2024\"\n"),
        ("src/main.rs", "// Says hello.\n\nfn main() {\n    println!(\"Hello!\");\n}\n"),
        ("README.md", "# shop\n"),
        (".gitignore", "/target\n"),
        ("xtask.toml", ""),
    ]);
    sandbox.sh("cargo generate-lockfile");
    sandbox.commit();
    sandbox.sh("git branch --move main");
    let cx = sandbox.with_env_prepended("PATH", programs).unwrap().with_env("XTASK", MANUAL);
    let adapt = |command: &str| match command {
        "xtk init" => r#"xtk init --kit "path=$CHECKOUT""#.into(),
        _ => command.replace("cargo xtask", r#""$XTASK""#),
    };
    Reader { cx: cx.with_env_removed("RUST_BACKTRACE"), adapt: &adapt }.follow(page);
}

#[test]
fn start_a_project() {
    if have(&["git", "sh"]) {
        follow_guide("docs/start.md", &Sandbox::new(), &str::to_owned);
    }
}

#[test]
fn replace_scripts() {
    if have(&["git", "sh"]) {
        follow_guide("docs/replace-scripts.md", &Sandbox::new(), &str::to_owned);
    }
}

#[test]
fn recipes() {
    if have(&["just"]) {
        follow_reference("docs/recipes-migration.md");
    }
}

macro_rules! reference_pages {
    ($($test:ident: $page:literal,)*) => {$(
        #[test]
        fn $test() {
            follow_reference($page);
        }
    )*};
}

reference_pages! {
    command_line: "docs/command-line.md",
    commands: "docs/commands.md",
    conventions: "docs/conventions.md",
    cookbook: "docs/cookbook.md",
    deploy_reference: "docs/deploy-reference.md",
    dist: "docs/dist.md",
    imports: "docs/imports.md",
    plugins: "docs/plugins.md",
    projects: "docs/projects.md",
    readme: "README.md",
    release: "docs/release.md",
    scripts: "scripts-migration.md",
    settings: "docs/xtask-toml.md",
    tasks: "docs/tasks.md",
    verify: "docs/verify.md",
}
