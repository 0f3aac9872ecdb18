//! The kit's portable tools, against GNU's.

use crate::support::*;
use fastrand::Rng;
use std::process::{Command, Stdio};
use xtk::shell::prelude::*;
use xtk_formats::shell::tools::{FILTERS, METHODS, is_portable};

const TREE: &str = r#"rm -rf tree; mkdir tree; cd tree
    mkdir -p d/sub e .hid; touch empty .dot d/sub/c.rs e/Z.TXT
    printf 'one two\nx86_64 x86\n\n  a\tb  c \nA:b::d\nOne\none two\né ü\n10\n9\n-1.50\nlast' >text
    printf 'caf\351 one\nplain one\n\377\n' >latin; printf 'one\0two\nthree\n' >binary
    printf 'one\r\ntwo\r\n' >d/dos; seq 12 >numbers
    ln -s d/sub link; ln -s text soft; ln -s no broken; ln -s ../numbers e/up"#;

/// Each file with its type, mode, target and contents.
const STATE: &str = "find . -printf '%p %y %m %l\n' | sort; find . -type f | sort | xargs cksum";

struct Bench {
    sandbox: Sandbox,
    locale: &'static str,
    differences: String,
}

impl Bench {
    fn new() -> Bench {
        let bench =
            Bench { sandbox: Sandbox::new(), locale: "C.UTF-8", differences: String::new() };
        bench.reset();
        bench
    }

    fn reset(&self) {
        self.sandbox.bash(TREE).quiet().run().unwrap();
    }

    /// A script that can find no program.
    fn script(&self) -> Script {
        let cx = self.sandbox.in_dir("tree").with_env("LC_ALL", self.locale);
        Script::new(&cx.with_env("PATH", "/nowhere"))
    }

    fn ours(&self, words: &[&str]) -> (Vec<u8>, i64) {
        let words: Vec<_> = words.iter().map(|word| word.to_string()).collect();
        let cmd = self.script().tool(words).stdin_path("../input").stderr_null();
        let status = cmd.stdout_path("../output").status().unwrap();
        (std::fs::read(self.sandbox.path("output")).unwrap(), status)
    }

    fn real(&self, words: &[&str]) -> (Vec<u8>, i64) {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(self.sandbox.path("tree")).env("LC_ALL", self.locale);
        let input = std::fs::File::open(self.sandbox.path("input")).unwrap();
        let output = command.stdin(input).stderr(Stdio::null()).output().unwrap();
        (output.stdout, output.status.code().unwrap().into())
    }

    fn give(&self, input: &[u8]) {
        std::fs::write(self.sandbox.path("input"), input).unwrap();
    }

    fn note(&mut self, words: &[&str], real: (Vec<u8>, i64), ours: (Vec<u8>, i64)) {
        if real != ours {
            let show = |(text, status): (Vec<u8>, i64)| format!("{status} {}", text.escape_ascii());
            self.differences += &format!(
                "{words:?} in {}\n  real: {}\n  ours: {}\n",
                self.locale,
                show(real),
                show(ours)
            );
        }
    }

    fn compare(&mut self, words: &[&str]) {
        self.note(words, self.real(words), self.ours(words));
    }

    /// For tools that visit files in the order of the disk.
    fn compare_sorted(&mut self, words: &[&str]) {
        let sorted = |(text, status): (Vec<u8>, i64)| {
            let mut lines: Vec<_> = text.split_inclusive(|byte| b"\n\0".contains(byte)).collect();
            lines.sort();
            (lines.concat(), status)
        };
        self.note(words, sorted(self.real(words)), sorted(self.ours(words)));
    }

    fn state(&self) -> Vec<u8> {
        self.real(&["bash", "-c", STATE]).0
    }

    fn compare_files(&mut self, words: &[&str]) {
        let mut real = self.real(words);
        real.0.extend(self.state());
        self.reset();
        let mut ours = self.ours(words);
        ours.0.extend(self.state());
        self.reset();
        self.note(words, real, ours);
    }

    /// Compares each command of `table`, whose stdin has the file `text`.
    fn table(table: &str, compare: fn(&mut Bench, &[&str])) {
        let mut bench = Bench::new();
        bench.give(&std::fs::read(bench.sandbox.path("tree/text")).unwrap());
        for words in commands(table) {
            compare(&mut bench, &words);
        }
        bench.finish();
    }

    fn finish(self) {
        assert!(self.differences.is_empty(), "{}", self.differences);
    }
}

/// Commands end at a newline or ` ; `. Only `'` quotes, and only a whole word.
fn commands(table: &str) -> Vec<Vec<&str>> {
    let mut commands = Vec::new();
    for line in table.lines().flat_map(|line| line.split(" ; ")) {
        let mut words = Vec::new();
        for (at, part) in line.split('\'').enumerate() {
            if at % 2 == 1 { words.push(part) } else { words.extend(part.split_whitespace()) }
        }
        commands.push(words);
    }
    commands
}

fn is_known(words: &[&str]) -> bool {
    is_portable(&words.iter().copied().map(Some).collect::<Vec<_>>())
}

fn in_both_locales(bench: &mut Bench, words: &[&str]) {
    for locale in ["C", "C.UTF-8"] {
        bench.locale = locale;
        bench.compare(words);
    }
}

#[test]
fn grep_agrees() {
    Bench::table(
        r"grep one ; grep -v one ; grep -ci ONE ; grep -q nothing ; grep last text numbers ; grep -hn 1 text numbers
        grep -oE x86|x86_64 ; grep -ow x86 ; grep -x One ; grep -F -e . -e :: ; grep -m1 one ; grep -cm1 -v one
        grep -l one text latin empty - ; grep one missing text ; grep -q one missing text ; grep -sq zzz missing
        grep one d ; grep -c one d text ; grep '' ; grep -c '' empty ; grep -o . ; grep -i É ; grep -Hc a
        grep one latin ; grep -o one latin ; grep caf. latin ; grep -a one latin binary ; grep -v zzz latin
        grep one binary ; grep -c . binary ; grep -x two binary ; grep e$ d/dos ; grep -A1 -n one text text
        grep -A 2 1 numbers ; grep -A0 one ; grep ^one\|t$ ; grep -E ^\s+a ; grep \<t ; grep -o \w*\b ; grep *a
        grep a^ ; grep -o [[:punct:]]* ; grep []:] ; grep [a\]b ; grep -E [0-9]{2} ; grep one --quiet ; grep -- -1
        grep -ov one ; grep -oc o ; grep -lc one text empty ; grep one /dev/null ; grep -i [^a-z] ; grep -r one text
        grep -ic [[:upper:]] ; grep -w é ; grep -lv zzz text empty ; grep one ''",
        in_both_locales,
    );
    Bench::table(
        "grep -r one ; grep -rl 1 . ; grep -Rn 1 e/ ; grep -rc 1 e link ; grep -Rl one",
        Bench::compare_sorted,
    );
}

#[test]
fn sed_agrees() {
    Bench::table(
        r#"sed s/one/1/ ; sed -n $p text numbers ; sed p text text ; sed 2q ; sed $q ; sed -n 2,4p ; sed 4,2d ; sed $!d
        sed /one/,/One/d ; sed 0,/one/{s/o/0/g} ; sed 1,/one/!d ; sed -n /ONE/Ip ; sed s/o/[&\&]/Ig
        sed -E s/x86|x86_64/X/g ; sed 's/\(.*\) \(.*\)/\2\n\1/' ; sed s/[^/]*$/x/ ; sed s/x*/-/g numbers
        sed s/\t/T/ ; sed s/[\t:]/_/g ; sed s/\r$// d/dos ; sed s/.*/x/ latin ; sed s/./x/g binary ; sed s/[^\x09]*//
        sed -n s|:|\||gp ; sed 's/^ *//; s/ *$//' ; sed -e 2d -e 2,4p ; sed -ne /x/p -e 3q ; sed s/[.[\*^$]/\\&/g
        sed p missing numbers ; sed p d numbers ; sed '' ; sed -n \,one,p ; sed s/é/e/ ; sed s/./x/g ; sed s/\//_/
        sed -rn s/^([a-z]+)\s(t)?.*/\2\1/p ; sed -n /a/,$p ; sed s/$/x/ ; sed s/^/x/g ; sed s/[\/:]/x/ ; sed s/\bo/X/g
        sed -n $p text empty ; sed -n /last/{p;q} ; sed -n /last/p ; sed s/[\\t]/x/g ; sed s|e\|t|X|"#,
        in_both_locales,
    );
}

#[test]
fn line_tools_agree() {
    Bench::table(
        r"head ; head -2 ; head -n1 numbers ; head -n -3 ; head -n 0 ; head -n -0 ; head -c 5 ; head -99 ; head missing
        tail ; tail -1 ; tail -n 3 numbers ; tail -n +3 ; tail -n +0 ; tail -n -2 ; tail -n 0 ; tail d ; tail empty
        cut -d ' ' -f2 ; cut -d: -f 3-,1 ; cut -f2 ; cut -sd: -f-2 ; cut -c1 ; cut -c2-4,7- latin missing text
        tr a-z A-Z ; tr [:upper:] [:lower:] ; tr -d [:space:] ; tr -s ' ' ; tr ' ' - ; tr -d \n ; tr -cd a-z\n
        tr -cs [:alnum:] \n ; tr [a-c] [A-C] ; tr abc x ; tr -ds a ' ' ; tr \040: \0_ ; tr -- -o _0 ; tr o- 0_ ; tr oo 12
        tr [:lower:]- [:upper:]_
        sort ; sort -u ; sort -r ; sort -n ; sort -nu ; sort -rn numbers text ; sort -nru ; sort latin ; sort missing
        uniq ; uniq -c ; uniq -d ; uniq -u ; uniq empty ; uniq missing
        wc ; wc -l ; wc -c text ; wc -w ; wc -lw text numbers ; wc -l missing text ; wc d ; wc latin binary ; wc -l -
        awk '{print $2}' ; awk '{ print $NF, $1; }' ; awk -F: '/A/ {print $3,$4,$9}' ; awk -F \t '{print $2}'
        awk -F '[: ]+' '{print $2}' ; awk -F . '{print $NF}' text numbers ; awk '/^o|9$/{print}' ; awk '{print $0}' missing",
        in_both_locales,
    );
}

#[test]
fn awk_programs_agree() {
    Bench::table(
        r#"awk /one/ ; awk NF ; awk NR==2 ; awk 'NR>1&&NR<=3' ; awk '/x86/,/A:/' ; awk '/^$/{exit} {print}' ; awk '!/e/'
        awk '/One/{take=1;next}/9/{take=0}take' ; awk 'BEGIN { take=1 }/x86/{take=0;print}take' ; awk '$1 == 10'
        awk 'BEGIN{FS="::"}; {print $2}' ; awk -F: '{print NF}' ; awk '{print $1 $2, NR ":" $(NF)}' ; awk '$1<9.5'
        awk '{s+=$1} END {print s, NR, $0}' ; awk '$2 ~ /^t/ {n++} END {print n+0; exit n}' ; awk '$1 !~ /o/'
        awk '{ gsub(" t", "@", $0); printf("%s %d%%\n", $1, $1); }' ; awk -v OFS=- '{$2="x"; print}' ; awk 'BEGIN{print 1-3}'
        awk -v n=9 '$1==n' ; awk '{if (NR==1) printf "%s", $1; else if ($1=="") exit 3; else printf ",%s", $1}'
        awk '{sub(/o+/, "", $2); print}' ; awk '{print(NR,$1)}' ; awk '{print (NR)(NR), ($1>$2)}' ; awk 'END{print x "|" x+0}'
        awk '{sub(/^[a-z0-9]/, ""); print ($0 < 10)}' ; awk '!seen[$0]++' ; awk '{n=split($1, a, "."); print n, a[2], (a[1]<9)}'"#,
        Bench::compare,
    );
}

fn random_awk_value(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 || rng.usize(..3) == 0 {
        let operands =
            ["$1", "$2", "$0", "$NF", "NR", "NF", "x", "y", "1", "0.5", "\"a\"", "\"10\""];
        return pick(rng, &operands).into();
    }
    let left = random_awk_value(rng, depth - 1);
    let right = random_awk_value(rng, depth - 1);
    match pick(rng, &["+", "-", " ", "==", "!=", "<", ">=", "&&", "||", "!", "~"]) {
        "!" => format!("(!{left})"),
        "~" => format!("({left} ~ /[a1]/)"),
        sign => format!("({left} {sign} {right})"),
    }
}

#[test]
fn random_awk_programs_agree() {
    let mut bench = Bench::new();
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        bench.give(
            random_text(rng, &["a ", "1 ", "2.5 ", "-3 ", "10 ", "0 ", "b\n", "7\n"], 20)
                .as_bytes(),
        );
        let mut program = String::new();
        for _ in 0..3 {
            let action =
                pick(rng, &["x = V", "y += V", "print V, x", "$2 = V; print", "x++; next"]);
            let action = action.replace('V', &random_awk_value(rng, 2));
            program += &format!("{} {{ {action} }}\n", random_awk_value(rng, 1));
        }
        bench.compare(&["awk", &(program + "END { print x, y }")]);
    }
    bench.finish();
}

#[test]
fn sums_and_columns_agree() {
    Bench::table(
        "paste - - ; paste -d: - - - - - ; paste -sd, ; paste -s empty ; paste -s missing
        sha256sum ; sha256sum -b empty latin missing numbers ; sha256sum -c",
        Bench::compare,
    );
    let mut bench = Bench::new();
    for length in [55, 56, 64, 119, 8192, 20_000] {
        bench.give(&vec![b'x'; length]);
        bench.compare(&["sha256sum"]);
    }
    let mut sums = bench.real(&["sha256sum", "text", "numbers", "empty"]).0;
    bench.give(&sums);
    bench.compare(&["sha256sum", "-c"]);
    sums[0] ^= 1;
    bench.give(&sums);
    bench.compare(&["sha256sum", "--check", "-"]);
    bench.give(&[b"  ", &bench.real(&["sha256sum", "--tag", "text", "empty"]).0[..]].concat());
    bench.compare(&["sha256sum", "-c"]);
    bench.compare(&["sha256sum", "-c", "-", "empty"]);
    bench.finish();
}

#[test]
fn xargs_agrees() {
    let table = r"xargs ; xargs -n2 /usr/bin/printf <%s> ; xargs -0 /usr/bin/printf <%s> ; xargs -r /usr/bin/false
        xargs -I{} /usr/bin/printf <%s> {}.{} ; xargs -n1 no-such-program ; xargs -n1 /bin/sh -c 'echo $0; exit 255'
        xargs -n1 ./text ; xargs -n1 /bin/sh -c 'echo $0; kill $$'";
    let mut bench = Bench::new();
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let pieces = ["a", "é", " ", "\t", "\n", "\n", "'b c'", "\"d\"", "\\ e"];
        bench.give(random_text(rng, &pieces, 8).as_bytes());
        for words in commands(table) {
            bench.compare(&words);
        }
    }
    bench.give(b"a b 'c\nd");
    bench.compare(&["xargs"]);
    bench.give("item ".repeat(40_000).as_bytes());
    bench.compare(&["xargs", "/bin/sh", "-c", "echo $#"]);
    bench.finish();
}

#[test]
fn a_missing_program_has_a_stand_in() {
    let bench = Bench::new();
    let cx = bench.script();
    assert_eq!(cx.tool(["timeout", "0.1", "/bin/sleep", "60"]).status().unwrap(), 124);
    assert_eq!(cx.tool(["timeout", "1m", "/bin/sh", "-c", "exit 3"]).status().unwrap(), 3);
    assert_eq!(cx.ls(["-lh", "numbers"]).awk("{print $5, $9}").read().unwrap(), "27 numbers");
    assert_eq!(cx.uname("-a").read().unwrap(), cx.uname("-sm").read().unwrap());
    assert_eq!(cx.tool(["yes", "a", "b"]).head("-2").read().unwrap(), "a b\na b");
}

#[test]
fn changes_to_files_agree() {
    Bench::table(
        r"sed -i s/one/1/ text latin ; sed -i.bak 1d numbers ; sed -i 2q numbers text ; sed -i -n $p text numbers
        sed -i p missing text ; sed -i p d text ; sed -i s/o/0/ soft ; tee new numbers ; tee -a numbers no/file
        find -name *.rs -delete ; find d link -print -delete ; find . -type d -delete ; find -delete
        install text new ; install -Dm644 text a/b/c ; install -m 0600 text latin d ; install -Dt a/b text soft
        install -d -m700 a/b d text ; install text no/file ; install text text ; install text latin new ; install d new
        install numbers soft ; install missing text e/ ; install -m644 /dev/null text ; install -D text a/",
        Bench::compare_files,
    );
}

#[test]
fn listings_agree() {
    Bench::table(
        r"find ; find d/ link link/ missing -type f ; find . -name *.rs -o -iname z.t?t ; find -mindepth 2 -maxdepth 2
        find . ! -type d -not -path */d/* -print0 ; find . -name d -prune -o -type l -print ; find . -name .* ; find ''
        find . ( -name e -o -name [a-d]* ) -a -type d ; find d/ -name d ; find . -maxdepth 0",
        Bench::compare_sorted,
    );
    Bench::table(
        "ls ; ls -a d ; ls -1A ; ls -d link e ; ls text link broken e ; ls missing d ; ls -d ; ls .hid e ; ls ''
        realpath . link/.. soft broken new new/ d/../text ; realpath no/file ; realpath text/ ; realpath new/. ; realpath ''
        realpath -e broken ; readlink -f e/up link/new ; readlink -e new ; readlink -f no/file
        seq 3 ; seq 0 ; seq -1 1 ; seq 10 -3 1 ; seq 01 03 ; seq -w 8 10 ; seq -w 001 2 ; seq -w -2 2 ; seq 3 1
        uname ; uname -m ; uname -ms ; id -u ; id -g ; mktemp -d -t a ; sleep 0.01s ; sleep 0
        date -u -d @951868799 '+%F %T %y %s 100%%' ; date -ud @0 +%Y%m%d%H%M%S ; date -uI --date=@86400",
        Bench::compare,
    );
    let bench = Bench::new();
    assert_eq!(bench.script().find("d").read().unwrap(), "d\nd/dos\nd/sub\nd/sub/c.rs");
}

#[test]
fn the_clock_and_the_processors_are_read() {
    let bench = Bench::new();
    bench.give(b"");
    let date = ["date", "+%F %T"];
    let before = bench.real(&date);
    let ours = bench.ours(&date);
    assert!(before <= ours && ours <= bench.real(&date), "{ours:?}");
    let count = bench.script().nproc(words![]).read().unwrap();
    assert_eq!(count, std::thread::available_parallelism().unwrap().to_string());
}

#[test]
fn mktemp_follows_its_template() {
    let bench = Bench::new();
    for (words, pattern, mode) in [
        (words!["mktemp"], "e/tmp.??????????", "600"),
        (words!["mktemp", "-d", "d/a.XXXX"], "d/a.????", "700"),
        (words!["mktemp", "-dt", "aXXX"], "e/a???", "700"),
        (words!["mktemp", "-p", "d/", "XXXXX.rs"], "d/?????.rs", "600"),
    ] {
        let name = bench.script().tool(words).env("TMPDIR", "e").read().unwrap();
        assert!(xtk_formats::shell::pattern::Pattern::new(pattern).matches(&name), "{name}");
        assert_eq!(cmd!(bench.sandbox, "stat -c %a tree/{name}").read().unwrap(), mode);
    }
    assert_eq!(bench.script().tool(["mktemp", "no/XXX"]).stderr_null().status().unwrap(), 1);
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn random_text(rng: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| pick(rng, pieces)).collect()
}

fn random_expression(rng: &mut Rng, depth: usize) -> String {
    let mut expression = String::new();
    for _ in 0..rng.usize(1..4) {
        if depth > 0 && rng.usize(..3) == 0 {
            let branches: Vec<_> =
                (0..rng.usize(1..3)).map(|_| random_expression(rng, depth - 1)).collect();
            expression += &format!("({})", branches.join("|"));
        } else {
            expression += pick(rng, &["a", "a", "b", "ab", ".", "[ab]", "[^a]", " ", "é", r"\w"]);
        }
        expression += pick(rng, &["", "", "", "*", "+", "?", "{1,2}"]);
    }
    expression
}

#[test]
fn random_expressions_agree() {
    let mut bench = Bench::new();
    let mut compared = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        bench.give(random_text(rng, &["a", "a", "b", "ab", " ", "B", "é", "\n"], 60).as_bytes());
        let mut expression =
            [pick(rng, &["", "", "^"]), &random_expression(rng, 1), pick(rng, &["", "", "$"])]
                .concat();
        let is_extended = rng.bool();
        let group = if expression.contains('(') { r"\1" } else { "" };
        if !is_extended {
            for operator in ["(", ")", "|", "+", "?", "{", "}"] {
                expression = expression.replace(operator, &format!(r"\{operator}"));
            }
        }
        let script = format!("s/{expression}/<&:{group}>/{}", pick(rng, &["", "g", "I"]));
        let grep = ["grep", pick(rng, &["-o", "-on", "-cw", "-x", "-oi", "-v"]), &expression];
        for words in [&grep[..], &["sed", &script]] {
            let mut words = words.to_vec();
            if is_extended {
                words.insert(1, "-E");
            }
            if is_known(&words) {
                let real = bench.real(&words);
                // After an empty match, GNU's sed cuts a character in two. Ours does not.
                if str::from_utf8(&real.0).is_ok() {
                    bench.note(&words, real, bench.ours(&words));
                    compared += 1;
                }
            }
        }
    }
    bench.finish();
    assert!(compared > 450, "{compared}");
}

#[test]
fn random_addresses_and_numbers_agree() {
    const ADDRESSES: [&str; 7] = ["1", "2", "4", "$", "/1/", "/0/", "/-/"];
    let mut bench = Bench::new();
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        bench.give(
            random_text(rng, &["0", "1", "2", "-", ".", " ", "x", "\n", "\n", "1\n"], 30)
                .as_bytes(),
        );
        let mut script = String::new();
        for _ in 0..3 {
            script += pick(rng, &ADDRESSES);
            if rng.bool() {
                script = script + "," + pick(rng, &ADDRESSES);
            }
            script += pick(rng, &["p;", "d;", "!p;", "s/1/x/;", "{2,3p;/x/q};"]);
        }
        bench.compare(&["sed", &script]);
        bench.compare(&["sort", pick(rng, &["-n", "-nu", "-nr", "-nru"])]);
        bench.compare(&["uniq", pick(rng, &["-c", "-d", "-u", "-"])]);
    }
    bench.finish();
}

#[test]
fn other_forms_run_the_real_program() {
    let table = r#"grep -P a ; grep \(a\)\1 ; grep -E a** ; grep [:space:] ; grep -E (a*)* ; grep \d ; grep ; grep -E a{
        sed y/a/b/ ; sed s/a/\U&/ ; sed s/a/b/w ; sed -i '' p text ; sed s//x/ ; sed s/a/\1/ ; sed {p ; sed q5
        sed -E s/((a)?b)*/\1/
        awk '{print $1 > "f"}' ; awk '{for (k in a) print k}' ; awk '{print length}' ; awk '{print 1/2}' ; awk '{print $1}' a=b ; tr é e ; tr a ; cut -f0 ; head a b ; tail -f a ; sort -k2 ; uniq a b
        find -exec a ; find -prune -delete ; ls -t ; seq 0.5 ; uname -r ; readlink a ; install -s a b ; date ; date +%N
        mktemp -t a/b ; sleep -1 ; id -un ; xargs -P4 a ; paste a b ; shasum ; timeout -k1 1 a"#;
    for words in commands(table) {
        assert!(!is_known(&words), "{words:?}");
    }
    let bench = Bench::new();
    let cx = Script::new(&bench.sandbox.in_dir("tree"));
    assert_eq!(cx.sed(["-n", "y/1/x/;1p", "numbers"]).read().unwrap(), "x");
    assert_eq!(cmd!(bench.script(), "grep one text").stderr_null().status().unwrap(), 127);
}

#[test]
fn unknown_words_are_taken_as_ordinary() {
    for tool in ["grep", "sed", "awk", "head", "sort", "tee"] {
        assert!(is_portable(&[Some(tool), None]), "{tool}");
    }
    assert!(!is_portable(&[None, Some("x")]));
    assert!(!is_portable(&[Some("grep"), Some("-P"), None]));
    assert!(FILTERS.iter().all(|filter| METHODS.contains(filter)));
}

#[test]
fn a_closed_pipe_ends_each_stage() {
    let bench = Bench::new();
    let cx = &mut bench.script();
    let endless = |cx: &mut Script| loop {
        cx.println("y")?;
    };
    assert_eq!(cx.subshell(endless).grep("y").tr(["y", "n"]).head("-1").read().unwrap(), "n");
    assert_eq!(cx.pipe_statuses(), ["141", "141", "141", "0"]);
    cx.option(Opt::Pipefail, true);
    assert_eq!(cx.sort("numbers").grep("1").head("-1").read().unwrap(), "1");
}

#[test]
fn unread_lines_are_left() {
    let bench = Bench::new();
    let cx = &mut bench.script();
    cx.redirect_from_now([Redirect::stdin_path("numbers")]).unwrap();
    assert_eq!(cx.head("-1").read().unwrap(), "1");
    assert_eq!(cx.sed("1q").read().unwrap(), "2");
    assert_eq!(cx.grep(["-m1", "4"]).read().unwrap(), "4");
    assert_eq!(cx.wc("-l").read().unwrap(), "8");
}

#[test]
fn a_failure_is_a_commands() {
    let bench = Bench::new();
    let cx = bench.script();
    let grep = cx.grep(["-c", "nothing", "text"]).stdout_null();
    assert!(!grep.clone().succeeds().unwrap());
    assert!(grep.clone().run().unwrap_err().to_string().contains("grep -c nothing text"));
    grep.accept_status([1]).run().unwrap();
    let search = cx.grep(["-r", "one"]).stdout_path("found").stderr_null();
    assert_eq!(search.status().unwrap(), 2);
}

#[test]
fn a_dry_run_only_reads() {
    let bench = Bench::new();
    bench.give(b"");
    let before = bench.state();
    let cx = Script::new(&bench.sandbox.in_dir("tree").with_dry_run(true));
    assert_eq!(cx.grep(["2", "numbers"]).tail("-1").pipe(cx.tee("new")).read().unwrap(), "12");
    for words in commands(
        "sed -i.bak 1d text ; sed -n 'w new' text ; sort -o new text ; find -delete
        install -D text a/b ; install -d a ; mktemp XXX ; sleep 1d",
    ) {
        let words: Vec<_> = words.iter().map(|word| word.to_string()).collect();
        cx.tool(words).stdout_null().run().unwrap();
    }
    assert_eq!(bench.state(), before);
}
