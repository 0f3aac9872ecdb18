//! The project that is measured, and how.

use xtk::prelude::*;
use xtk::{Cmd, TempDir};

pub(super) struct Lab {
    /// In the project's root.
    pub(super) cx: Cx,
    xtask: Utf8PathBuf,
    /// Has the CLI's programs, optimised as an installed one is.
    installed: Utf8PathBuf,
    /// Outside the checkout, so that none of its settings reach the projects.
    dir: TempDir,
}

impl Lab {
    pub(super) fn new(cx: &Cx) -> Result<Lab> {
        cmd!(cx, "cargo build --release --package xtk-cli").run()?;
        let dir = cx.temp_dir()?;
        // Copied, as the peers were: a file that is fresh from the linker takes longer to map.
        let installed = dir.path().join("bin");
        for name in ["xtk", "xt"] {
            cx.copy(cx.target_dir().join("release").join(name), installed.join(name))?;
        }
        let lab = Lab {
            cx: cx.with_env_removed("CARGO_TARGET_DIR"),
            xtask: Utf8PathBuf::new(),
            installed,
            dir,
        };
        let app = lab.project("app")?;
        app.copy(cx.root().join("xtask/examples/measured.rs"), "xtask/src/main.rs")?;
        app.edit("xtask/Cargo.toml", |text| {
            text.replace("features = []", r#"features = ["archive", "watch"]"#)
        })?;
        cmd!(app, "cargo xtask --list").read()?;
        let xtask = app.glob("target/*/xtask/xtask")?.pop().context("cargo built no xtask")?;
        Ok(Lab { xtask: lab.dir.path().join("app").join(xtask), cx: app, ..lab })
    }

    pub(super) fn folder(&self, name: &str) -> Result<Cx> {
        let cx = self.cx.in_dir(self.dir.path().join(name));
        cx.remove(cx.dir())?;
        cx.create_dir(".")?;
        Ok(cx)
    }

    /// A project as `xtk new` makes it, with a copy of the kit.
    pub(super) fn project(&self, name: &str) -> Result<Cx> {
        self.project_with_kit(name, "copy")
    }

    /// `kit` is the value of `--kit`.
    pub(super) fn project_with_kit(&self, name: &str, kit: &str) -> Result<Cx> {
        let cx = self.folder(name)?;
        self.xtk(&cx).args(["new", ".", "--kit", kit]).output()?;
        cmd!(cx, "cargo fetch").output()?;
        Ok(cx)
    }

    /// Real source, and the same on every machine: that of the locked dependencies, repeated until
    /// there are enough files or bytes. Returns how many files that took.
    pub(super) fn tree(&self, name: &str, is_enough: &dyn Fn(usize, u64) -> bool) -> Result<usize> {
        let cx = &self.cx;
        if !cx.exists("vendored") {
            cmd!(cx, "cargo vendor --quiet vendored").output()?;
        }
        // Every seventh, round and round, so that a small tree is a fair sample of a large one.
        let files = cx.walk("vendored")?;
        let mut bytes = 0;
        for count in 0.. {
            if is_enough(count, bytes) {
                return Ok(count);
            }
            let file = &files[count * 7 % files.len()];
            let copy = count * 7 / files.len();
            cx.copy(file, format!("{name}/{copy}/{file}"))?;
            bytes += cx.path(file).metadata()?.len();
        }
        bail!("the tree has no end")
    }

    pub(super) fn xtk(&self, cx: &Cx) -> Cmd {
        cx.cmd(self.installed.join("xtk")).quiet()
    }

    pub(super) fn xt(&self, cx: &Cx, line: &str) -> Cmd {
        cx.cmd(self.installed.join("xt")).args(line.split(' ')).quiet()
    }

    /// The built xtask, without cargo's start-up.
    pub(super) fn xtask(&self, line: &str) -> Cmd {
        self.cx.cmd(&self.xtask).args(line.split(' ')).quiet()
    }

    /// Each program comes with how to get it.
    pub(super) fn need(&self, peers: &[(&str, &str)]) -> Result {
        match peers.iter().find(|(program, _)| self.cx.which(program).is_none()) {
            Some((program, remedy)) => bail!("the peer `{program}` is not on PATH; run `{remedy}`"),
            None => Ok(()),
        }
    }

    /// The median seconds of each command. They take turns, after one round that does not count.
    pub(super) fn race<const N: usize>(rounds: usize, commands: [Cmd; N]) -> Result<[f64; N]> {
        let mut times = [const { Vec::new() }; N];
        for round in 0..=rounds {
            for (command, times) in commands.iter().zip(&mut times) {
                let start = std::time::Instant::now();
                command.clone().output()?;
                if round > 0 {
                    times.push(start.elapsed().as_secs_f64());
                }
            }
        }
        Ok(times.map(median))
    }

    /// The numbers that a task prints.
    pub(super) fn numbers(cmd: Cmd) -> Result<Vec<f64>> {
        cmd.stderr_null().read()?.split_whitespace().map(|number| Ok(number.parse()?)).collect()
    }

    pub(super) fn compare(
        &self,
        work: &str,
        ours: f64,
        (peer, theirs): (&str, f64),
        goal: f64,
    ) -> Result {
        let [ours_shown, theirs_shown] = [ours, theirs].map(time);
        self.row(
            [
                work,
                &ours_shown,
                &format!("{peer}: {theirs_shown}"),
                &format!("{:.2}", ours / theirs),
                &if goal.is_finite() { goal.to_string() } else { String::new() },
            ],
            ours / theirs <= goal,
        )
    }

    pub(super) fn memory(&self, work: &str, kibibytes: f64, goal_megabytes: f64) -> Result {
        let megabytes = kibibytes * 1024.0 / 1e6;
        self.row(
            [work, &format!("{megabytes:.1} MB"), "", "", &format!("{goal_megabytes} MB")],
            megabytes < goal_megabytes,
        )
    }

    pub(super) fn row(&self, cells: [&str; 5], met: bool) -> Result {
        self.cx.println(format!(
            "| {} | {} |",
            cells.join(" | "),
            if cells[4].is_empty() {
                ""
            } else if met {
                "met"
            } else {
                "missed"
            }
        ))
    }
}

pub(super) fn time(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
