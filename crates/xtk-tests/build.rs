//! Makes the manual's examples into code that is compiled.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// What the examples refer to.
const PRELUDE: &str = "use xtk::prelude::*;
#[task] fn a(_: &Cx) -> Result { Ok(()) }
#[task] fn b(_: &Cx) -> Result { Ok(()) }
#[task] fn other(_: &Cx) -> Result { Ok(()) }
";

fn main() -> io::Result<()> {
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out_dir.join("manual.rs"), tasks_of_pages())?;
    fs::write(out_dir.join("idioms.md"), idioms()?)
}

/// A module for each example that has a task.
fn tasks_of_pages() -> String {
    let mut modules = Vec::new();
    for page in ["README.md", "docs/commands.md", "docs/cookbook.md", "docs/tasks.md"] {
        let path = format!("../../{page}");
        println!("cargo::rerun-if-changed={path}");
        // A package has no pages, and runs no tests.
        let text = fs::read_to_string(path).unwrap_or_default().replace("\r\n", "\n");
        for block in text.split("```rust\n").skip(1) {
            let (code, _) = block.split_once("```").expect("the block has an end");
            modules
                .push(format!("mod example_{} {{\nxtk::top_level!();\n{code}}}\n", modules.len()));
        }
    }
    modules.concat()
}

/// The one-line examples in the tables of scripts-migration.md, as a page of doctests.
fn idioms() -> io::Result<String> {
    // A package has the guide beside this file. In a checkout that is a link, or a stub of one.
    let in_checkout = "../../scripts-migration.md";
    let path = if Path::new(in_checkout).exists() { in_checkout } else { "scripts-migration.md" };
    println!("cargo::rerun-if-changed={path}");
    let guide = fs::read_to_string(path)?;
    let (_, rest) = guide.split_once("## By hand").expect("the guide has a section `By hand`");
    let mut page = String::new();
    for row in rest.lines().take_while(|line| !line.starts_with("## ")) {
        if let Some(code) = code_in_last_cell(row)
            && let Some(item) = as_item(&code)
        {
            page += &format!("```\n{PRELUDE}{item}\nfn main() {{}}\n```\n");
        }
    }
    assert!(!page.is_empty(), "the guide has no table of examples");
    Ok(page)
}

fn code_in_last_cell(row: &str) -> Option<String> {
    let (_, cell) = row.strip_suffix("` |")?.rsplit_once("| `")?;
    Some(cell.replace("\\|", "|"))
}

/// A function around `code`, unless that is a fragment that cannot be compiled.
fn as_item(code: &str) -> Option<String> {
    if matches!(code, "?" | "fn default" | "mod db;") {
        None
    } else if code.starts_with("#[task") {
        Some(format!("{code} fn example(_: &Cx) -> Result {{ Ok(()) }}"))
    } else if code.starts_with("#[arg") {
        Some(format!("#[task] fn example(_: &Cx, {code}) -> Result {{ Ok(()) }}"))
    } else {
        let end = if code.ends_with('{') { "}" } else { ";" };
        let signature = "fn example(cx: &Cx, a: &str, list: &[String]) -> Result";
        Some(format!("{signature} {{ {code}{end} Ok(()) }}"))
    }
}
