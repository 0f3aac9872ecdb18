//! Each link between the pages leads to a file, and to a heading in it.

use crate::support::*;

/// As GitHub names it.
fn anchor(heading: &str) -> String {
    let mut anchor = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    anchor.retain(|char| char.is_alphanumeric() || "-_".contains(char));
    anchor
}

#[test]
fn all_lead_somewhere() {
    let cx = Cx::at(checkout()).unwrap();
    let mut broken = Vec::new();
    let mut count = 0;
    for page in [cx.glob("*.md").unwrap(), cx.glob("docs/*.md").unwrap()].concat() {
        let text = cx.read(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            if link.contains("://") {
                continue;
            }
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = cx.read(&file).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            if !cx.exists(&file) || !(heading.is_empty() || has_heading()) {
                broken.push(format!("{page}: {link}"));
            }
            count += 1;
        }
    }
    assert!(count > 100 && broken.is_empty(), "of {count}: {broken:#?}");
}
