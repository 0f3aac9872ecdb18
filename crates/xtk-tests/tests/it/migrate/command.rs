//! What the command reads, writes and says.

use crate::support::*;
use serde_json::Value;

fn rows(output: xtk::Output) -> Vec<Value> {
    serde_json::from_str(&output.ok()).unwrap()
}

/// The text of the guide's first block of this kind.
fn from_guide(kind: &str) -> String {
    let guide = std::fs::read_to_string(checkout().join("scripts-migration.md")).unwrap();
    guide.split(&format!("```{kind}\n")).nth(1).unwrap().split("```").next().unwrap().into()
}

#[test]
fn the_guides_example_translates_in_any_encoding() {
    let target = SharedTarget::take();
    let sandbox = Sandbox::new();
    let app = target.project(&sandbox);
    let saved = as_saved(&from_guide("bash"));
    let paths: Vec<_> = (0..saved.len()).map(|at| format!("ci/form{at}.sh")).collect();
    for (path, bytes) in paths.iter().zip(&saved) {
        app.write(path, bytes).unwrap();
    }
    let args: Vec<_> = ["migrate"].into_iter().chain(paths.iter().map(String::as_str)).collect();
    has(target.xtk(&app, &args).ok(), "needs: cargo, git");

    for (at, bytes) in saved.iter().enumerate() {
        has(app.read(format!("xtask/src/form{at}.rs")).unwrap(), &from_guide("rust,no_run"));
        assert_eq!(&app.read_bytes(&paths[at]).unwrap(), bytes);
    }
}

#[test]
fn awkward_scripts_become_working_tasks() {
    let target = SharedTarget::take();
    let sandbox = Sandbox::new();
    let app = target.project(&sandbox);
    let scripts = [
        "ci/build_docs.sh",
        "tools/Build Docs.bash",
        "loop.sh",
        "deploy",
        "ci/greet.sh",
        "2fa é.sh",
        "default.sh",
    ];
    for path in scripts {
        app.write(path, "#!/bin/sh\n# Say it.\necho \"$0\" \"$@\"\n").unwrap();
    }
    app.write("ci/hard.sh", "#!/bin/sh -e\necho start\n\neval \"$1\"\n").unwrap();
    app.write("wipe.sh", "cd src\nrm \"main$(hostname).rs\"\n: < made\n").unwrap();
    target.xtk(&app, &["migrate", "wipe.sh"]).ok();

    let report =
        rows(target.xtk(&app, &[&["migrate", "--json", "ci/hard.sh"], &scripts[..]].concat()));

    let tasks: Vec<_> = report.iter().map(|row| row["task"].as_str().unwrap()).collect();
    assert_eq!(
        tasks,
        [
            "hard",
            "build-docs",
            "tools-build-docs",
            "loop",
            "deploy",
            "ci-greet",
            "script-2fa-e",
            "default-2"
        ]
    );
    for (at, note) in [
        (2, "is taken"),
        (3, "Rust reserves"),
        (4, "builtin:deploy"),
        (5, "is taken"),
        (6, "a letter"),
    ] {
        has(report[at]["notes"].to_string(), note);
    }
    assert_eq!(report[0]["status"], "wrapped");
    assert_eq!(report[0]["problems"][0]["line"], 4);
    has(target.cargo(&app, "xtask --list").ok(), "Say it");
    assert_eq!(target.cargo(&app, "xtask loop -v --dry-run").ok(), "./loop.sh -v --dry-run\n");
    let plan = target.cargo(&app, "xtask wipe --dry-run").fails(1);
    has(&plan, "would run: hostname  # in src\nwarning: its output is taken as empty");
    has(&plan, "`made` (a dry run makes no files)");
    assert!(app.exists("src/main.rs"));
    if cfg!(unix) {
        assert_eq!(target.cargo(&app, "xtask hard false").status().code(), Some(1));
        assert_eq!(target.cargo(&app, "xtask hard true").ok(), "start\n");
    }
}

/// A project with a script `job.sh`. Nothing is compiled in it.
struct Job {
    cli: Cli,
    app: Cx,
    _sandbox: Sandbox,
}

impl Job {
    fn new(script: &str) -> Job {
        let cli = Cli::build();
        let sandbox = Sandbox::new();
        cli.with_args(&sandbox, &["new", "app", "--kit", &format!("path={}", checkout())]).ok();
        let app = sandbox.in_dir("app");
        app.write("job.sh", script).unwrap();
        Job { cli, app, _sandbox: sandbox }
    }

    fn migrate(&self, args: &str) -> xtk::Output {
        self.cli.run(&self.app, &format!("migrate {args}"))
    }

    fn module(&self) -> String {
        self.app.read("xtask/src/job.rs").unwrap()
    }
}

#[test]
fn comments_stay_with_their_code() {
    let job = Job::new(
        "#!/bin/sh\ntrue\n# The name.\nNAME=x\ncase $1 in\n# About a.\na) ;;\nb) one ;; # About b.\n\
         # shellcheck disable=SC2086\n*) two $NAME ;;\nesac\n",
    );
    job.migrate("job.sh").ok();
    let module = job.module().split_whitespace().collect::<Vec<_>>().join(" ");
    has(&module, "// The name. const NAME");
    has(&module, r#""a" => { // About a. } // About b. "b" =>"#);
    lacks(&module, "shellcheck");
}

#[test]
fn a_default_after_a_read_is_wrapped() {
    let job = Job::new("#!/bin/sh\necho \"[$Z] ${Z:=set}\"\n");
    has(job.migrate("job.sh").ok(), "reads `Z` and then changes it");
}

#[test]
fn a_full_stop_is_no_builtin() {
    let job = Job::new(
        "#!/bin/sh\nrun() { \"$@\"; }\nsay() { echo \"$1\"; }\nrun a\nsay \"Using $HOME.\"\n",
    );
    has(job.migrate("job.sh").ok(), "translated as");
}

#[test]
fn a_dry_run_writes_nothing() {
    let job = Job::new("eval one\n");
    has(job.migrate("job.sh --dry-run").ok(), "would go to xtask/src/job.rs");
    assert_eq!(cmd!(job.app, "git status --porcelain").read().unwrap(), "?? job.sh");
}

#[test]
fn a_module_follows_its_script() {
    let job = Job::new("eval one\n");
    has(job.migrate("job.sh").ok(), "job.sh: wrapped as `job`");
    job.app.write("job.sh", "one\n").unwrap();
    has(job.migrate("job.sh").ok(), "job.sh: translated as `job`, in");
    has(job.migrate("job.sh").ok(), "already in");
}

#[test]
fn an_edited_module_stays() {
    let job = Job::new("one\n");
    job.migrate("job.sh").ok();
    job.app.edit("xtask/src/job.rs", |text| text.replace("\"one\"", "\"one --mine\"")).unwrap();
    has(job.migrate("job.sh").ok(), "is edited and stays");
    job.app.write("job.sh", "two\n").unwrap();
    has(job.migrate("job.sh").fails(1), "`xtask/src/job.rs` has been edited");
    has(job.module(), "one --mine");
}

#[test]
fn a_deleted_module_is_written_again() {
    let job = Job::new("one\n");
    job.migrate("job.sh").ok();
    job.app.write("job.sh", "two\n").unwrap();
    job.app.remove("xtask/src/job.rs").unwrap();
    has(job.migrate("job.sh").ok(), "translated as `job`");
    has(job.module(), "\"two\"");
    assert_eq!(job.app.read("xtask/src/main.rs").unwrap().matches("mod job;").count(), 1);
}

#[test]
fn what_is_no_script_is_refused() {
    let job = Job::new("");
    has(job.migrate("nope.sh").fails(1), "there is no file");
    job.app.write("Rakefile", "task :all\n").unwrap();
    has(job.migrate("Rakefile").fails(1), "has no `#!` line");
}

#[test]
fn no_argument_lists_scripts_and_callers() {
    let project = Sandbox::with(&[
        ("Cargo.toml", "[package]\nname = \"app\"\nedition = \"2024\"\n"),
        ("src/lib.rs", ""),
        ("ci/test.sh", ". ci/lib.sh\njq . x\nrm -rf y\n"),
        ("ci/lib.sh", "set -e\n"),
        ("ci/clippy", "#!/usr/bin/env bash\n. .env\n"),
        ("ci/other.py", "#!/usr/bin/env python3\n"),
        (".env", "TOKEN=hunter22\n"),
        (".github/workflows/ci.yml", "steps:\n  - run: cargo clippy\n  - run: ./ci/test.sh\n"),
        ("README.md", "Run `ci/test.sh`.\n"),
    ]);
    project.put("old.sh", b"echo caf\xe9\n");
    let target = SharedTarget::take();

    let listing = target.xtk(&project, &["migrate"]).ok();

    has(&listing, "ci/test.sh: translates as `test`");
    has(
        &listing,
        "needs: jq\n    includes: ci/lib.sh\n    called from: .github/workflows/ci.yml:3, README.md:1\n",
    );
    has(&listing, "ci/clippy:2: `source` of `.env`, which holds one machine's settings");
    has(&listing, "UTF-8");
    has(&listing, "2 of 4 translate");
    has(&listing, "`verify` will run it as its step `test`");
    has(&listing, "so it may need none\n    called from: ci/test.sh:1");
    assert_eq!(listing.matches("called from").count(), 2);
    has(target.xtk(&project, &["migrate", "ci/test.sh"]).fails(1), "run `xtk init` first");
}

#[cfg(unix)]
#[test]
fn a_token_stays_out_of_the_trace_and_the_error() {
    use xtk::shell::prelude::*;
    let sandbox = Sandbox::new();
    let cx = &mut Script::new(&sandbox.with_env("API_TOKEN", "from-outside"));
    let inherited = cx.get("API_TOKEN");
    let own = cx.assign("bearer", "from-an-argument");
    let message = error(cmd!(cx, "false {inherited} 'Bearer '{own} plain").run());
    has(message, "false '***' 'Bearer ***' plain");
    assert_eq!(cmd!(cx, "echo {inherited}").read().unwrap(), "from-outside");
}
