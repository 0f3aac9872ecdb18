//! An xtask with the tasks that the manual shows, for its transcripts.

include!(concat!(env!("OUT_DIR"), "/manual.rs"));

fn main() -> std::process::ExitCode {
    xtk::main()
}
