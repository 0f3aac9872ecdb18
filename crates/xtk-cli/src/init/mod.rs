//! `xtk init`.

mod adopt;
mod alias;
mod config;
mod lists;
mod manifest;
mod notes;
mod settings;
mod style;
mod survey;
mod toolchain;

use crate::base::{self, Base};
use crate::changes::Changes;
use crate::kit::{self, Dependency, Source};
use crate::lock::{self, Lock, LockedPackage};
use crate::project::Project;
use crate::relock::Relock;
use crate::team::record;
use crate::template::{LAUNCHER, LAUNCHER_DIR, Layout, Template, split_config};
use crate::{files, journal};
pub(crate) use lists::extend;
pub(crate) use manifest::keep_out_of_package;
use survey::Survey;
use xtk::prelude::*;

pub(crate) struct Init<'a> {
    pub(crate) kit: &'a Source,
    pub(crate) layout: Layout,
    pub(crate) is_dry_run: bool,
    /// Say only what the user must know, as the whole project is new.
    pub(crate) is_quiet: bool,
}

impl Init<'_> {
    pub(crate) fn run(&self, here: &Cx) -> Result {
        self.add_to(&Project::find(here)?, here)
    }

    /// `here` is where the command was typed.
    pub(crate) fn add_to(&self, project: &Project, here: &Cx) -> Result {
        let cx = &project.cx;
        let _lock = journal::begin(cx, self.is_dry_run)?;
        let xtask = project.xtask()?;
        if let Some(xtask) = &xtask
            && xtask.uses_kit
            && (cx.exists(base::FILE) || xtask.dir.ends_with("xtask"))
        {
            ensure!(
                self.layout != Layout::Launched || cx.exists(LAUNCHER_DIR),
                "the project has the kit already, and the launcher only comes with a new xtask; use `xt`, or move `xtask`, `xtask.toml` and `.xtk` out of the project and run this again"
            );
            cx.info(
                "The project has the kit already; nothing was changed. `xtk update` renews it.",
            );
            return Ok(());
        }
        let adopts = self.layout == Layout::Adopted;
        // 0.1.0's `--adopt` left the dependency to the user.
        if adopts && cx.exists(base::FILE) {
            cx.info("The kit is here already, but the xtask does not use it; nothing was changed. To start again, remove `.xtk`.");
            return Ok(());
        }
        let survey = Survey::of(project)?;
        let kit = self.kit.resolve(here)?;
        let template = Template {
            layout: self.layout,
            name: String::new(),
            kit: kit.keys(),
            copies_kit: kit == Dependency::Copy,
            has_legacy_config: cx.exists(".cargo/config"),
        };
        adopt::check(&survey, xtask.as_ref(), adopts)?;
        let adopted = match &xtask {
            Some(xtask) if adopts => Some(xtask),
            _ => None,
        };
        ensure!(
            cx.path(".xtk").symlink_metadata().is_err() || cx.exists(record::FILE),
            "`.xtk` is in the way, and no xtask uses it; remove it, and run this again"
        );

        let mut changes = Changes::new(cx);
        let mut notes = notes::of_layout(&survey, self.layout, self.is_quiet);
        let mut relock = None;
        if let Some(xtask) = adopted {
            if !xtask.uses_kit {
                adopt::add_dependency(project, xtask, &template, &mut changes)?;
            }
            relock = Relock::prepare(project, false)?;
            add_files(&survey, &template, &mut changes)?;
        } else {
            add_files(&survey, &template, &mut changes)?;
            add_locks(&survey, &template, &mut changes)?;
        }
        manifest::edit(&survey, &template, &mut changes)?;
        let warnings = notes::warnings(&survey, &template, &changes);
        let mut summary = changes.summary();
        if let Some(relock) = &relock {
            summary += &format!("resolve {}\n", relock.path);
        }
        if self.is_dry_run {
            notes.push("This was a dry run; nothing was changed.".into());
        } else {
            match &relock {
                Some(relock) => changes.apply(Some(&relock.path), || relock.run(cx))?,
                None => changes.apply(None, || survey.check_unchanged())?,
            }
            let next = match adopted {
                Some(xtask) => adopt::steps(project, xtask),
                None => "    cargo xtask\n    xtk migrate".into(),
            };
            if !self.is_quiet {
                notes.push(format!("Added the kit to `{}`. Next:\n\n{next}", cx.dir().display()));
            }
        }
        if !self.is_quiet {
            cx.print(summary)?;
        }
        for warning in warnings {
            cx.warn(warning);
        }
        for note in notes {
            cx.info(note);
        }
        Ok(())
    }
}

/// Locks the xtask's dependencies in a scratch folder, so that no version of the project's moves.
fn resolve_xtask(survey: &Survey, template: &Template) -> Result<Lock> {
    let scratch = survey.cx().temp_dir()?;
    let cx = survey.cx().in_dir(&scratch);
    for (path, text) in template.files()?.iter().filter(|(path, _)| !path.starts_with(".cargo/")) {
        cx.write(path, text)?;
    }
    lock::seed(&cx, "xtask/Cargo.lock")?;
    let mut cargo = cmd!(cx, "cargo update --workspace --manifest-path xtask/Cargo.toml");
    for path in kit::Registries::read(survey.cx()).config_files() {
        cargo = cargo.arg("--config").arg(path);
    }
    lock::run_offline_first(&cx, "xtask/Cargo.lock", cargo).context(
        "nothing was changed, as cargo cannot find the kit's dependencies; if it is offline, run this once with the network",
    )?;
    Lock::parse(&cx.read("xtask/Cargo.lock")?.replace("\r\n", "\n"))
}

fn add_files(survey: &Survey, template: &Template, changes: &mut Changes) -> Result {
    let files = template.files()?;
    let config = files.get(template.config()).map_or("", String::as_str);
    let (_, profile) = split_config(config);
    let has_profile_in_manifest = match template.layout {
        Layout::Standalone => !survey.has_config_profile(),
        // A profile in the project's manifest does not reach another workspace.
        _ => survey.has_manifest_profile(),
    };
    for (path, text) in &files {
        let text = match path.as_str() {
            "xtask.toml" => settings::xtask_toml(survey.cx(), text)?,
            "xtask/src/main.rs" => style::rust(survey.cx(), text),
            "xtask/Cargo.toml" if has_profile_in_manifest => format!("{text}{profile}"),
            path if path == template.config() => config::merged(survey, template.layout, text)?,
            _ => text.clone(),
        };
        changes.write(path, &style::toml(survey.cx(), path, text))?;
    }
    let mut gitignore = settings::gitignore(survey.cx())?;
    if template.copies_kit {
        gitignore = kit::unignore(survey.cx(), &gitignore).unwrap_or(gitignore);
    }
    changes.write(".gitignore", &gitignore)?;
    changes.set(base::FILE, Some(Base::of(template.clone())?.encode()?))
}

/// The project's lock file gains at most the launcher, so no version in it can move.
fn add_locks(survey: &Survey, template: &Template, changes: &mut Changes) -> Result {
    changes.write("xtask/Cargo.lock", &resolve_xtask(survey, template)?.text())?;
    if template.layout == Layout::Launched
        && let Some(text) = files::text(survey.cx(), "Cargo.lock")?
    {
        let mut lock = Lock::parse(&text)?;
        lock.add([LockedPackage::local(LAUNCHER, "0.0.0")]);
        changes.write("Cargo.lock", &lock.text())?;
    }
    Ok(())
}
