//! Which file of a crate uses which, read from its source. Test code is left out.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The names from the crate's root to a module, or those of any path as it is written.
pub type Names = Vec<String>;

#[derive(Default)]
struct Module {
    /// The module whose file holds this one: itself, unless it is written inline.
    file: Names,
    /// What each name that a `use` brings in stands for.
    aliases: BTreeMap<String, Names>,
    /// Every path in the code, and in a `use` that is not a re-export.
    paths: BTreeSet<Names>,
}

pub struct Crate<'a> {
    modules: BTreeMap<Names, Module>,
    source_of: &'a dyn Fn(&[String]) -> String,
}

impl<'a> Crate<'a> {
    pub fn read(source_of: &'a dyn Fn(&[String]) -> String) -> Self {
        let mut all = Self { modules: BTreeMap::new(), source_of };
        all.read_file(Vec::new());
        all
    }

    /// Pairs of a file and another that defines something it uses.
    pub fn imports(&self) -> BTreeSet<(Names, Names)> {
        let mut imports = BTreeSet::new();
        for (names, module) in &self.modules {
            let used = module.paths.iter().filter_map(|path| self.resolve(names, path));
            imports.extend(used.map(|used| (module.file.clone(), self.modules[&used].file.clone())));
        }
        imports.retain(|(from, to)| from != to);
        imports
    }

    /// The module that defines what `path` means in `scope`; `None` if another crate does.
    fn resolve(&self, scope: &[String], path: &[String]) -> Option<Names> {
        let mut here = scope.to_vec();
        for (index, name) in path.iter().enumerate() {
            let child = [&here[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => here.clear(),
                "super" => _ = here.pop(),
                "self" => {}
                // A lone word that is spelt like a module is a variable.
                _ if path.len() > 1 && self.modules.contains_key(&child) => here = child,
                _ => {
                    return match self.modules[&here].aliases.get(name) {
                        Some(meant) if meant[0] == *name && !self.modules.contains_key(&child) => None,
                        Some(meant) => self.resolve(&here, &[meant, &path[index + 1..]].concat()),
                        None => (index > 0).then_some(here),
                    };
                }
            }
        }
        Some(here)
    }

    fn read_file(&mut self, names: Names) {
        let tokens = (self.source_of)(&names).parse().unwrap();
        self.modules.insert(names.clone(), Module { file: names.clone(), ..Module::default() });
        self.scan(&names, tokens);
    }

    fn scan(&mut self, scope: &Names, tokens: TokenStream) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let (before, rest) = tokens.split_at(at);
            at += match (token, rest.get(1)) {
                (_, Some(next)) if is(token, "#") && is_for_tests(next) => item_length(rest),
                (_, Some(TokenTree::Ident(name))) if is(token, "mod") => {
                    self.scan_module(scope, name.to_string(), &rest[2]);
                    3
                }
                (_, Some(next)) if is(token, "use") && !is(next, "<") => {
                    let end = rest.iter().position(|token| is(token, ";")).unwrap();
                    let is_public = before.iter().rev().take(2).any(|token| is(token, "pub"));
                    self.scan_use(scope, Vec::new(), &rest[1..end], is_public);
                    end
                }
                (TokenTree::Group(group), _) => {
                    // The `super` of `pub(super)` imports nothing.
                    if !before.last().is_some_and(|token| is(token, "pub")) {
                        self.scan(scope, group.stream());
                    }
                    1
                }
                (TokenTree::Ident(_), _) => {
                    let path = path_at(rest);
                    let length = 3 * path.len() - 2;
                    if path.len() > 1 || !before.last().is_some_and(|token| is(token, ".")) {
                        self.modules.get_mut(scope).unwrap().paths.insert(path);
                    }
                    length
                }
                _ => 1,
            };
        }
    }

    fn scan_module(&mut self, scope: &Names, name: String, body: &TokenTree) {
        let names = [scope.clone(), vec![name]].concat();
        let TokenTree::Group(body) = body else { return self.read_file(names) };
        let file = self.modules[scope].file.clone();
        self.modules.insert(names.clone(), Module { file, ..Module::default() });
        self.scan(&names, body.stream());
    }

    fn scan_use(&mut self, scope: &Names, mut path: Names, tree: &[TokenTree], is_public: bool) {
        let own = path_at(tree);
        path.extend(own.iter().filter(|name| *name != "self").cloned());
        match tree.last() {
            None => {}
            Some(TokenTree::Group(group)) => {
                let branches: Vec<_> = group.stream().into_iter().collect();
                for branch in branches.split(|token| is(token, ",")) {
                    self.scan_use(scope, path.clone(), branch, is_public);
                }
            }
            Some(last) => {
                let module = self.modules.get_mut(scope).unwrap();
                // What a glob passes on cannot be followed, so it counts as used here.
                if !is_public || is(last, "*") {
                    module.paths.insert([path.clone(), vec!["self".into()]].concat());
                }
                let alias = if is(last, "self") { path.last().unwrap().clone() } else { last.to_string() };
                module.aliases.insert(alias, path);
            }
        }
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn is_for_tests(attribute: &TokenTree) -> bool {
    attribute.to_string().replace(' ', "") == "[cfg(test)]"
}

/// How many tokens reach to the end of the item or field that `tokens` start with.
fn item_length(tokens: &[TokenTree]) -> usize {
    let is_end = |token: &TokenTree| match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        token => is(token, ";") || is(token, ","),
    };
    tokens.iter().position(is_end).map_or(tokens.len(), |end| end + 1)
}

/// The `a::b::c` that `tokens` start with.
fn path_at(mut tokens: &[TokenTree]) -> Names {
    let mut path = Vec::new();
    while let [TokenTree::Ident(name), rest @ ..] = tokens {
        path.push(name.to_string());
        match rest {
            [first, second, rest @ ..] if is(first, ":") && is(second, ":") => tokens = rest,
            _ => break,
        }
    }
    path
}
