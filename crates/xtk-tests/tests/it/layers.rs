//! The shape of the source: imports point down the layers, and never go round in a circle.

use crate::support::*;
use std::collections::{BTreeMap, BTreeSet};
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Expr, ImplItem, ItemImpl, ItemMod, Member, ReturnType, Type, UseTree};

const LAYERS: [&str; 7] = ["context", "cmd", "helpers", "runner", "shell", "tasks", "test"];

/// A module's path below its crate's root.
type Module = Vec<String>;

/// What one file names, less its own tests.
#[derive(Default)]
struct Uses {
    paths: Vec<Vec<String>>,
    /// The methods that the file gives `Cx`, each with whether it returns one.
    cx_methods: BTreeMap<String, bool>,
    /// Chains of calls on a context, as in `cx.in_dir(..).write(..)`.
    cx_chains: Vec<Vec<String>>,
    is_in_impl_cx: bool,
}

fn is_cx(kind: &Type) -> bool {
    matches!(kind, Type::Path(it) if it.path.is_ident("Cx"))
}

impl Uses {
    fn of(source: &str) -> Uses {
        let mut uses = Uses::default();
        uses.visit_file(&syn::parse_file(source).unwrap());
        uses
    }

    fn add_tree(&mut self, mut path: Vec<String>, tree: &UseTree) {
        match tree {
            UseTree::Path(it) => {
                path.push(it.ident.to_string());
                return self.add_tree(path, &it.tree);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_tree(path.clone(), tree);
                }
                return;
            }
            UseTree::Name(it) => path.push(it.ident.to_string()),
            UseTree::Rename(it) => path.push(it.ident.to_string()),
            UseTree::Glob(_) => {}
        }
        self.paths.push(path);
    }

    /// The calls in `expr`, if it starts at a context. Those are always called `cx`.
    fn chain(&self, expr: &Expr) -> Option<Vec<String>> {
        match expr {
            Expr::Path(it) if it.path.is_ident("cx") => Some(Vec::new()),
            Expr::Path(it) if it.path.is_ident("self") && self.is_in_impl_cx => Some(Vec::new()),
            Expr::Field(it) if matches!(&it.member, Member::Named(name) if name == "cx") => {
                Some(Vec::new())
            }
            Expr::MethodCall(call) if call.method == "cx" => Some(Vec::new()),
            Expr::MethodCall(call) => {
                let mut chain = self.chain(&call.receiver)?;
                chain.push(call.method.to_string());
                Some(chain)
            }
            _ => None,
        }
    }
}

impl Visit<'_> for Uses {
    fn visit_item_mod(&mut self, module: &ItemMod) {
        // In an inline module, `super` is the file itself.
        if module.ident != "tests" {
            let first = self.paths.len();
            visit::visit_item_mod(self, module);
            for path in &mut self.paths[first..] {
                if path[0] == "super" {
                    path[0] = "self".into();
                }
            }
        }
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_use_tree(&mut self, tree: &UseTree) {
        self.add_tree(Vec::new(), tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|it| it.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_item_impl(&mut self, block: &ItemImpl) {
        self.is_in_impl_cx = is_cx(&block.self_ty) && block.trait_.is_none();
        for item in &block.items {
            if let ImplItem::Fn(method) = item
                && self.is_in_impl_cx
            {
                let returns_cx = matches!(&method.sig.output, ReturnType::Type(_, it) if is_cx(it));
                self.cx_methods.insert(method.sig.ident.to_string(), returns_cx);
            }
        }
        visit::visit_item_impl(self, block);
        self.is_in_impl_cx = false;
    }

    fn visit_expr(&mut self, expr: &Expr) {
        if let Some(chain) = self.chain(expr) {
            self.cx_chains.push(chain);
        }
        visit::visit_expr(self, expr);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let parser = Punctuated::<Expr, syn::Token![,]>::parse_terminated;
        for argument in call.parse_body_with(parser).unwrap_or_default() {
            self.visit_expr(&argument);
        }
    }
}

/// The files of one crate.
struct Source(BTreeMap<Module, Uses>);

impl Source {
    fn read(folder: impl AsRef<Utf8Path>) -> Source {
        let cx = Cx::at(checkout()).unwrap().in_dir(folder.as_ref());
        let mut files = Vec::new();
        for file in cx.glob("**/*.rs").unwrap() {
            if !file.starts_with("bin") {
                files.push((cx.read(&file).unwrap(), file));
            }
        }
        assert!(!files.is_empty(), "{}", folder.as_ref());
        Source::of(files.iter().map(|(text, file)| (file.as_str(), text.as_str())))
    }

    fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Source {
        let mut modules = BTreeMap::new();
        for (file, text) in files {
            let file = Utf8Path::new(file).with_extension("");
            let mut module: Module = file.iter().map(String::from).collect();
            module.pop_if(|name| matches!(name.as_str(), "mod" | "lib" | "main"));
            modules.insert(module, Uses::of(text));
        }
        Source(modules)
    }

    /// The file that `path` leads to, from the file `from`.
    fn resolve(&self, from: &Module, path: &[String]) -> Option<Module> {
        let mut module = from.clone();
        for name in path {
            match name.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ => {
                    module.push(name.clone());
                    if !self.0.contains_key(&module) {
                        module.pop();
                        break;
                    }
                }
            }
        }
        // A file may take its own prelude, as a project's tasks do.
        let is_prelude = path.starts_with(&["crate".into(), "prelude".into()]);
        // An exported macro has no path but the root.
        let is_macro = ["args", "run", "words"].iter().any(|name| path == ["crate", name]);
        if module == *from || is_prelude || is_macro { None } else { Some(module) }
    }

    fn imports(&self, from: &Module) -> BTreeSet<Module> {
        self.0[from].paths.iter().filter_map(|path| self.resolve(from, path)).collect()
    }

    /// The files whose methods of `Cx` the file `from` calls.
    fn calls(&self, from: &Module) -> BTreeSet<Module> {
        let mut called = BTreeSet::new();
        for chain in &self.0[from].cx_chains {
            for method in chain {
                let home = self.0.iter().find(|(_, uses)| uses.cx_methods.contains_key(method));
                let Some((module, uses)) = home else { break };
                called.insert(module.clone());
                if !uses.cx_methods[method] {
                    break;
                }
            }
        }
        called
    }

    /// Each use of a higher layer, or of a file that is above all layers.
    fn upward_uses(&self) -> Vec<String> {
        let height = |module: &Module| {
            let layer =
                LAYERS.iter().position(|layer| module.first().is_some_and(|it| it == layer));
            layer.unwrap_or(LAYERS.len())
        };
        let mut found = Vec::new();
        for from in self.0.keys() {
            for to in self.imports(from).union(&self.calls(from)) {
                if height(to) > height(from) {
                    found.push(format!("{} uses {}", show(from), show(to)));
                }
            }
        }
        found
    }

    /// Each import that leads back to where it started.
    fn circular_imports(&self) -> Vec<String> {
        let imports: BTreeMap<_, _> = self.0.keys().map(|it| (it, self.imports(it))).collect();
        let mut found = Vec::new();
        for (from, imported) in &imports {
            for to in imported {
                let mut reached = BTreeSet::new();
                let mut waiting = vec![to];
                while let Some(module) = waiting.pop() {
                    if reached.insert(module) {
                        waiting.extend(imports.get(module).into_iter().flatten());
                    }
                }
                if reached.contains(from) {
                    found.push(format!("{} imports {}", show(from), show(to)));
                }
            }
        }
        found
    }
}

fn show(module: &Module) -> String {
    if module.is_empty() { "crate".into() } else { module.join("::") }
}

#[test]
fn uses_point_down() {
    let found = Source::read("crates/xtk/src").upward_uses();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn no_imports_are_circular() {
    let mut folders = Cx::at(checkout()).unwrap().glob("crates/*/src").unwrap();
    folders.extend(["crates/xtk-cli/src/bin/xt".into(), "xtask/src".into()]);
    let mut found = Vec::new();
    for folder in folders {
        for import in Source::read(&folder).circular_imports() {
            found.push(format!("{folder}: {import}"));
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn an_upward_call_is_seen() {
    let source = Source::of([
        ("context/cx.rs", "impl Cx { fn in_dir(&self) -> Cx { todo!() } }"),
        ("cmd/run.rs", "fn run(cx: &Cx) { ensure!(cx.in_dir().exists()) }"),
        ("helpers/fs.rs", "impl Cx { fn exists(&self) -> bool { self.in_dir(); true } }"),
    ]);
    assert_eq!(source.upward_uses(), ["cmd::run uses helpers::fs"]);
}

#[test]
fn a_circle_is_seen() {
    let source = Source::of([
        ("lib.rs", "mod a; mod b; use a::A;"),
        ("a.rs", "use super::{b::B, c};"),
        ("b.rs", "fn b() { crate::a::run() }"),
        ("c.rs", ""),
    ]);
    assert_eq!(source.circular_imports(), ["a imports b", "b imports a"]);
}
