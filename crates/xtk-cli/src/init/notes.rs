//! What the user has to know about the result.

use super::survey::Survey;
use super::{alias, toolchain};
use crate::changes::Changes;
use crate::template::{Layout, Template};
use crate::{base, git};

pub(super) fn of_layout(survey: &Survey, layout: Layout, is_new: bool) -> Vec<String> {
    let mut notes = Vec::new();
    if layout == Layout::Adopted {
        return notes;
    }
    if let Some(missing) = alias::missing_target(survey) {
        notes.push(format!("The alias `xtask` is replaced: it ran `{missing}`, which is gone."));
    }
    let settings = alias::host_settings(survey);
    let mut test = "cargo test --manifest-path xtask/Cargo.toml".to_owned();
    if survey.has_build_target() || !settings.is_empty() {
        test += " --target host-tuple";
    }
    for setting in &settings {
        test += &format!(" --config \"{setting}\"");
    }
    notes.push(format!("The xtask is a workspace of its own. Test it with `{test}`."));
    if layout == Layout::Standalone {
        let mut note =
            "`cargo xtask` works in the project's root, and `xt` in every folder.".to_owned();
        if settings.is_empty() && !is_new {
            note += " For both to work everywhere, remove the new files and run `xtk init --launcher`; the workspace then gains a member.";
        }
        notes.push(note);
    }
    notes
}

pub(super) fn warnings(survey: &Survey, template: &Template, changes: &Changes) -> Vec<String> {
    let mut warnings = Vec::from_iter(toolchain::warning(survey.cx()));
    if let Some(dir) = survey.vendor_dir() {
        warnings.push(format!(
            "`{dir}` does not have the kit's dependencies; add them with `cargo vendor --sync xtask/Cargo.toml {dir}`"
        ));
    }
    if survey.has_config_profile() || survey.has_manifest_profile() {
        warnings.push(
            "the project's own `[profile.xtask]` stays; the tasks need it not to set `panic = \"abort\"`".into(),
        );
    }
    let mut new_files = vec![base::FILE, "xtask/Cargo.toml", "xtask.toml", template.config()];
    // A copy of the kit gets an exception in `.gitignore`.
    new_files.retain(|path| *path != base::FILE || !template.copies_kit);
    new_files.retain(|path| changes.paths().any(|it| it == *path));
    match git::ignored(survey.cx(), &new_files) {
        Ok(ignored) => {
            for path in &ignored {
                let top = path.split('/').next().unwrap_or(path);
                warnings.push(format!(
                    "git ignores `{path}`, which every clone needs; run `git add --force {top}`"
                ));
            }
        }
        Err(error) => {
            warnings.push(format!("cannot tell whether git ignores the new files: {error:#}"))
        }
    }
    warnings
}
