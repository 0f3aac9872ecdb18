//! Lists of words: arguments and arrays.

use super::status::failure;
use anyhow::{Context as _, bail, ensure};
use xtk_formats::shell::escapes::echo;
use xtk_system::error::Result;

/// One word or several.
pub trait Words {
    /// The words.
    fn into_words(self) -> Vec<String>;
}

macro_rules! words_from {
    ($($type:ty => |$it:ident| $words:expr,)*) => {$(
        impl Words for $type {
            fn into_words(self) -> Vec<String> {
                let $it = self;
                $words
            }
        }
    )*};
}

words_from! {
    &str => |word| vec![word.into()],
    String => |word| vec![word],
    &String => |word| vec![word.clone()],
    i64 => |number| vec![number.to_string()],
    Vec<String> => |words| words,
    &Vec<String> => |words| words.clone(),
    &[String] => |words| words.to_vec(),
}

impl<const N: usize> Words for [&str; N] {
    fn into_words(self) -> Vec<String> {
        self.map(String::from).into()
    }
}

/// A `Vec<String>` of single words and lists of words, mixed. Needs the `shell` feature.
///
/// ```
/// let flags = xtk::words!["-a", "-b"];
/// assert_eq!(xtk::words!["ls", &flags, 3], ["ls", "-a", "-b", "3"]);
/// ```
#[macro_export]
macro_rules! words {
    () => {
        ::std::vec::Vec::<::std::string::String>::new()
    };
    ($($words:expr),+ $(,)?) => {
        [$($crate::shell::Words::into_words($words)),+].concat()
    };
}

/// A `Vec<String>` of the words of a line that is written as for [`cmd!`](crate::cmd). Needs the
/// `shell` feature.
///
/// ```
/// let folder = "my app";
/// let files = ["a", "b"];
/// let words = xtk::args!("-t {folder}/bin {files...}");
/// assert_eq!(words, ["-t", "my app/bin", "a", "b"]);
/// ```
#[macro_export]
macro_rules! args {
    ($line:tt $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::__private::Displayed as _;
        $crate::__private::arguments!($crate $line)
            .iter()
            .map(|word| word.to_string_lossy().into_owned())
            .collect::<::std::vec::Vec<_>>()
    }};
}

/// What a script does with an array. A negative index counts from the end.
pub trait List {
    /// The item at `index`, if there is one.
    fn lookup(&self, index: i64) -> Option<String>;

    /// `${list[index]}`, which is empty if there is none.
    fn item(&self, index: i64) -> String {
        self.lookup(index).unwrap_or_default()
    }

    /// An item that must be there, as under `set -u`.
    fn required(&self, index: i64) -> Result<String> {
        self.lookup(index).with_context(|| format!("an array has no item {index}"))
    }

    /// `$1` and so on, which is empty if there is none.
    fn arg(&self, number: i64) -> String {
        self.item(number - 1)
    }

    /// An argument that must be there, as under `set -u`.
    fn required_arg(&self, number: i64) -> Result<String> {
        self.lookup(number - 1).with_context(|| format!("argument {number} is missing; pass it"))
    }

    /// What `echo` prints for these words.
    fn echoed(&self) -> Vec<u8> {
        echo(&self.items(0, None).unwrap_or_default())
    }

    /// `${#list[@]}`.
    fn size(&self) -> i64;

    /// `${list[@]:start:count}`.
    fn items(&self, start: i64, count: Option<i64>) -> Result<Vec<String>>;

    /// Drops the first `count` items. If there are fewer, drops none and fails with status 1.
    fn shift(&mut self, count: i64) -> Result
    where
        Self: AsMut<Vec<String>>,
    {
        let list = self.as_mut();
        match usize::try_from(count).ok().filter(|&count| count <= list.len()) {
            Some(count) => _ = list.drain(..count),
            None => return failure(1),
        }
        Ok(())
    }

    /// `list[index]=value`. An index that would leave a gap is an error.
    fn set_item(&mut self, index: i64, value: impl Into<String>) -> Result
    where
        Self: AsMut<Vec<String>>,
    {
        let list = self.as_mut();
        match position(list, index) {
            Some(at) if at < list.len() => list[at] = value.into(),
            Some(at) if at == list.len() => list.push(value.into()),
            _ => bail!("cannot set item {index} of an array of {}; use a map", list.len()),
        }
        Ok(())
    }
}

fn position(list: &[String], index: i64) -> Option<usize> {
    usize::try_from(if index < 0 { index + list.len() as i64 } else { index }).ok()
}

impl<T: AsRef<[String]> + ?Sized> List for T {
    fn lookup(&self, index: i64) -> Option<String> {
        self.as_ref().get(position(self.as_ref(), index)?).cloned()
    }

    fn size(&self) -> i64 {
        self.as_ref().len() as i64
    }

    fn items(&self, start: i64, count: Option<i64>) -> Result<Vec<String>> {
        let list = self.as_ref();
        let count = count.unwrap_or(i64::MAX);
        ensure!(count >= 0, "cannot take {count} items of an array");
        let rest = position(list, start).and_then(|at| list.get(at..)).unwrap_or_default();
        Ok(rest.iter().take(count.try_into().unwrap_or(usize::MAX)).cloned().collect())
    }
}
