//! The methods that make a command of a portable tool.

use super::stage::command;
use crate::cmd::builder::Cmd;
use crate::shell::script::Script;
use crate::shell::words::Words;

/// # Portable commands
///
/// Each makes an ordinary [`Cmd`]. The kit runs the forms that are listed here itself, on every
/// system, with the output and the status of GNU's tool. In a dry run they read as usual and only
/// announce their changes.
///
/// The real program runs for any other form, and for a command that is given a timeout or is run
/// with [`Cmd::output`], [`Cmd::tee`], [`Cmd::lines`], [`Cmd::start`] or [`Cmd::detach`].
///
/// ```
/// use xtk::prelude::*;
/// use xtk::shell::prelude::*;
///
/// # let cx = &Cx::new()?;
/// # let dir = cx.temp_dir()?;
/// # let cx = &cx.in_dir(dir.path());
/// let cx = &mut Script::new(cx);
/// cx.write("Cargo.toml", "name = \"shop\"\nversion = \"1.2.0\"\n")?;
/// cx.sed(["-i", "s/1.2.0/1.3.0/", "Cargo.toml"]).run()?;
/// assert!(cx.grep(["-q", "shop", "Cargo.toml"]).passes()?);
/// assert_eq!(cx.tail(["-1", "Cargo.toml"]).cut(["-d\"", "-f2"]).read()?, "1.3.0");
/// # Ok::<(), xtk::Error>(())
/// ```
impl Script {
    /// The portable command whose program is the first of `words`. Besides those that have a
    /// method, there are:
    ///
    /// - `sleep`, `yes`, and `mktemp` with `-d -t -p` and a template;
    /// - `xargs` with `-0 -r -n -I`, and `paste` of one input with `-s -d`;
    /// - where the machine lacks them, `timeout` without flags, and `sha256sum` and
    ///   `shasum -a 256` with `-b -c`.
    pub fn tool(&self, words: impl Words) -> Cmd {
        let words = words.into_words();
        match words.split_first() {
            Some((program, args)) => command(self, program, args.to_vec()),
            None => self.command(words),
        }
    }

    /// `grep` with `-E -F -i -v -w -x -e -m -q -s -c -l -o -n -h -H -a -A -r -R`. Expressions are
    /// POSIX's with `\w \s \b \< \>`, and without back-references.
    pub fn grep(&self, args: impl Words) -> Cmd {
        command(self, "grep", args.into_words())
    }

    /// `sed` with `-n -E -r -e -i[SUFFIX]`, and the commands `s///[gpI]`, `d`, `p`, `q` and `{}`.
    /// An address is a number, `$`, an expression or a range of those, with or without `!`.
    pub fn sed(&self, args: impl Words) -> Cmd {
        command(self, "sed", args.into_words())
    }

    /// `awk` with `-F -v`. A program may have patterns and ranges, `BEGIN` and `END`, fields, `NR`,
    /// `NF`, variables, items of arrays, comparisons, sums, `if`, `next`, `exit`, `sub`, `gsub`,
    /// `split`, `print`, and `printf` with `%s` and `%d`.
    pub fn awk(&self, args: impl Words) -> Cmd {
        command(self, "awk", args.into_words())
    }

    /// `tr` with `-d -s -c`, and sets of ASCII with ranges, escapes and classes.
    pub fn tr(&self, args: impl Words) -> Cmd {
        command(self, "tr", args.into_words())
    }

    /// `cut` with `-d -f -s`, `-c` or `-b`.
    pub fn cut(&self, args: impl Words) -> Cmd {
        command(self, "cut", args.into_words())
    }

    /// `head` of one input, with `-N`, `-n N`, `-n -N` or `-c N`.
    pub fn head(&self, args: impl Words) -> Cmd {
        command(self, "head", args.into_words())
    }

    /// `tail` of one input, with `-N`, `-n N` or `-n +N`.
    pub fn tail(&self, args: impl Words) -> Cmd {
        command(self, "tail", args.into_words())
    }

    /// `sort` with `-u -r -n`, in byte order whatever the locale.
    pub fn sort(&self, args: impl Words) -> Cmd {
        command(self, "sort", args.into_words())
    }

    /// `uniq` with `-c -d -u`.
    pub fn uniq(&self, args: impl Words) -> Cmd {
        command(self, "uniq", args.into_words())
    }

    /// `wc` with `-l -w -c`.
    pub fn wc(&self, args: impl Words) -> Cmd {
        command(self, "wc", args.into_words())
    }

    /// `tee` with `-a`.
    pub fn tee(&self, args: impl Words) -> Cmd {
        command(self, "tee", args.into_words())
    }

    /// `find` with `-name -iname -path -type -mindepth -maxdepth`, `!`, `-not`, `-a`, `-o`,
    /// brackets, and `-prune -print -print0 -delete`. It visits names in byte order.
    pub fn find(&self, args: impl Words) -> Cmd {
        command(self, "find", args.into_words())
    }

    /// `ls` with `-1 -d -a -A`: a name on each line, in byte order. Where the machine has no `ls`,
    /// also `-l`, which then shows only sizes and names.
    pub fn ls(&self, args: impl Words) -> Cmd {
        command(self, "ls", args.into_words())
    }

    /// `seq` of whole numbers, with `-w`.
    pub fn seq(&self, args: impl Words) -> Cmd {
        command(self, "seq", args.into_words())
    }

    /// `nproc`, without flags. It also heeds a container's quota.
    pub fn nproc(&self, args: impl Words) -> Cmd {
        command(self, "nproc", args.into_words())
    }

    /// `uname` with `-s -m`. It names the system that the task was compiled for. Windows is
    /// `MINGW64_NT-10.0`, as in Git Bash. Where the machine has no `uname`, `-a` is `-sm`.
    pub fn uname(&self, args: impl Words) -> Cmd {
        command(self, "uname", args.into_words())
    }

    /// `realpath` with `-e`.
    pub fn realpath(&self, args: impl Words) -> Cmd {
        command(self, "realpath", args.into_words())
    }

    /// `readlink` with `-f` or `-e`.
    pub fn readlink(&self, args: impl Words) -> Cmd {
        command(self, "readlink", args.into_words())
    }

    /// `install` with `-D -d -t`, and `-m` in digits.
    pub fn install(&self, args: impl Words) -> Cmd {
        command(self, "install", args.into_words())
    }

    /// `date` with `-u`, and `-I` or a format of `%Y %y %m %d %H %M %S %F %T %s %%`. With `-u`
    /// it also takes `-d @SECONDS`.
    pub fn date(&self, args: impl Words) -> Cmd {
        command(self, "date", args.into_words())
    }

    /// `id -u` and `id -g`, on Unix.
    pub fn id(&self, args: impl Words) -> Cmd {
        command(self, "id", args.into_words())
    }
}
