//! `date`, `sleep` and `timeout`.

use super::host::{Ended, Host, Limits, Tool};
use super::input::print_line;
use super::options::{Options, number};
use crate::date::DateTime;
use anyhow::{Context as _, Result};
use std::time::{Duration, UNIX_EPOCH};

pub(super) struct Date {
    format: String,
    is_utc: bool,
    /// The time to show in place of now.
    seconds: Option<u64>,
}

impl Date {
    pub(super) fn parse(args: &[&str]) -> Option<Date> {
        let long = [("utc", 'u'), ("date", 'd'), ("iso-8601", 'I')];
        let options = Options::parse(args, "ud:I?", &long)?;
        let format = match (&options.values('I')[..], &options.operands[..]) {
            (["" | "date"], []) => "%F",
            ([], [format]) => format.strip_prefix('+')?,
            _ => return None,
        };
        let is_utc = options.has('u') || format == "%s";
        let seconds = match options.value('d') {
            // The calendar ends with the year 9999.
            Some(time) if is_utc => Some(
                number(time.strip_prefix('@')?).map(|it| it as u64).filter(|it| *it < 1 << 37)?,
            ),
            Some(_) => return None,
            None => None,
        };
        expand(format, &DateTime::of(0), 0)?;
        Some(Date { format: format.into(), is_utc, seconds })
    }

    fn text(&self, host: &dyn Host) -> Option<String> {
        let seconds = self.seconds.unwrap_or(UNIX_EPOCH.elapsed().ok()?.as_secs());
        let time = if self.is_utc { DateTime::of(seconds) } else { host.local_time()? };
        expand(&self.format, &time, seconds)
    }
}

/// `None` if the format has a field that is not known.
fn expand(format: &str, time: &DateTime, seconds: u64) -> Option<String> {
    let two_digits = |number: u64| format!("{number:02}");
    let mut text = String::new();
    let mut chars = format.chars();
    while let Some(char) = chars.next() {
        if char != '%' {
            text.push(char);
            continue;
        }
        text += &match chars.next()? {
            'Y' => time.year.to_string(),
            'y' => two_digits(time.year % 100),
            'm' => two_digits(time.month),
            'd' => two_digits(time.day),
            'H' => two_digits(time.hour),
            'M' => two_digits(time.minute),
            'S' => two_digits(time.second),
            'F' => expand("%Y-%m-%d", time, seconds)?,
            'T' => expand("%H:%M:%S", time, seconds)?,
            's' => seconds.to_string(),
            '%' => "%".into(),
            _ => return None,
        };
    }
    Some(text)
}

impl Tool for Date {
    fn can_run(&self, host: &dyn Host) -> bool {
        self.text(host).is_some()
    }

    fn run(&self, host: &dyn Host) -> Result<u8> {
        print_line(host, self.text(host).context("failed to read the clock")?.as_bytes())?;
        Ok(0)
    }
}

pub(super) struct Sleep(Duration);

impl Sleep {
    pub(super) fn parse(args: &[&str]) -> Option<Sleep> {
        let [time] = args else { return None };
        duration(time).map(Sleep)
    }
}

fn duration(time: &str) -> Option<Duration> {
    let digits = time.trim_end_matches(|char: char| char.is_ascii_alphabetic());
    let unit = match &time[digits.len()..] {
        "" | "s" => 1.0,
        "m" => 60.0,
        "h" => 3600.0,
        "d" => 86_400.0,
        _ => return None,
    };
    if digits.starts_with('-') {
        return None;
    }
    Duration::try_from_secs_f64(digits.parse::<f64>().ok()? * unit).ok()
}

impl Tool for Sleep {
    fn run(&self, host: &dyn Host) -> Result<u8> {
        host.sleep(self.0).map(|()| 0)
    }
}

pub(super) struct Timeout {
    limit: Duration,
    command: Vec<String>,
}

impl Timeout {
    pub(super) fn parse(args: &[&str]) -> Option<Timeout> {
        let [time, command @ ..] = args else { return None };
        let limit = duration(time)?;
        if limit.is_zero() || command.is_empty() {
            return None;
        }
        Some(Timeout { limit, command: command.iter().map(|word| word.to_string()).collect() })
    }
}

impl Tool for Timeout {
    /// The real one ends a program in its own way, so it is used where it can be.
    fn can_run(&self, host: &dyn Host) -> bool {
        // Windows has another program of this name.
        cfg!(windows) || !host.has_program("timeout")
    }

    fn command(&self) -> &[String] {
        &self.command
    }

    fn run(&self, host: &dyn Host) -> Result<u8> {
        Ok(match host.start(&self.command, Limits::Time(self.limit))? {
            Ended::Exited(status) | Ended::Killed(status) | Ended::NotStarted(status) => status,
            Ended::TimedOut => 124,
        })
    }
}
