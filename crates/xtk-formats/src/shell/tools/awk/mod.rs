//! `awk`, for programs of patterns, variables, `if`, `print`, `sub` and `split`. It has no loops.

mod parser;
mod program;
mod run;
mod value;

use super::host::{Host, Tool};
use super::options::Options;
use anyhow::Result;
use program::Program;

pub(super) struct Awk {
    program: Program,
    /// From `-v`.
    variables: Vec<(String, String)>,
    files: Vec<String>,
}

impl Awk {
    pub(super) fn parse(args: &[&str], is_utf8: bool) -> Option<Awk> {
        let mut options = Options::parse(args, "+F:v:", &[])?;
        let text = options.take_expressions()?;
        // After the program, a word with `=` is an assignment.
        if options.operands.iter().any(|name| name.is_empty() || name.contains('=')) {
            return None;
        }
        let mut variables = Vec::new();
        for setting in options.values('v') {
            let (name, value) = setting.split_once('=')?;
            if !parser::is_variable(name) || value.contains('\\') {
                return None;
            }
            variables.push((name.into(), value.into()));
        }
        let program = parser::parse(&text, options.value('F').unwrap_or(" "), is_utf8)?;
        Some(Awk { program, variables, files: options.paths_or("-") })
    }
}

impl Tool for Awk {
    fn run(&self, host: &dyn Host) -> Result<u8> {
        run::run(&self.program, &self.variables, &self.files, host)
    }
}
