//! The layout of `src/`: each folder imports only from those before it, and no imports run in a circle.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use syn::visit::Visit;
use syn::{Item, ItemMod, ItemUse, UseTree, Visibility};

const FOLDERS: [&str; 14] = [
    "base", "numeric", "symbolic", "families", "measure", "density", "fun", "imp", "graph", "events",
    "infer", "formats", "check", "cli",
];

/// A path from the crate's root.
type Name = Vec<String>;

/// What one file says, outside its tests.
#[derive(Default)]
struct Module {
    /// Paths as they are written, in `use` or in code. Re-exports are not among them.
    mentions: Vec<Name>,
    /// What each name in a `use` stands for.
    aliases: BTreeMap<String, Name>,
}

impl Module {
    fn add_use(&mut self, tree: &UseTree, mut path: Name, is_reexport: bool) {
        let alias = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_reexport);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(tree, path.clone(), is_reexport));
            }
            UseTree::Name(name) if name.ident == "self" => path.last().cloned(),
            UseTree::Name(name) => {
                path.push(name.ident.to_string());
                Some(name.ident.to_string())
            }
            UseTree::Rename(renamed) => {
                path.push(renamed.ident.to_string());
                Some(renamed.rename.to_string())
            }
            UseTree::Glob(_) => None,
        };
        self.aliases.extend(alias.map(|alias| (alias, path.clone())));
        self.mentions.extend((!is_reexport).then_some(path));
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_use(&item.tree, Vec::new(), !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.mentions.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        syn::visit::visit_path(self, path);
    }

    fn visit_item_mod(&mut self, _: &ItemMod) {}

    fn visit_visibility(&mut self, _: &Visibility) {}
}

struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn read() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let files = walkdir::WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
        let module = |file: std::path::PathBuf| {
            let stem = file.strip_prefix(&root).unwrap().with_extension("");
            let steps = stem.iter().map(|step| step.to_string_lossy().into_owned());
            let items: Vec<Item> = syn::parse_file(&std::fs::read_to_string(&file).unwrap()).unwrap().items;
            let mut module = Module::default();
            items.iter().for_each(|item| module.visit_item(item));
            (steps.filter(|step| step != "mod" && step != "lib").collect(), module)
        };
        Self(files.filter(|file| file.extension().is_some_and(|end| end == "rs")).map(module).collect())
    }

    /// The file that defines what a path names, through any re-exports. For another crate's, it is `from`.
    fn home(&self, from: &Name, path: &[String]) -> Name {
        let Some((first, rest)) = path.split_first() else { return from.clone() };
        let child = [&from[..], std::slice::from_ref(first)].concat();
        match first.as_str() {
            "crate" => self.home(&Vec::new(), rest),
            "self" => self.home(from, rest),
            "super" => self.home(&from[..from.len() - 1].to_vec(), rest),
            _ if self.0.contains_key(&child) => self.home(&child, rest),
            _ => match self.0[from].aliases.get(first).filter(|target| target[0] != *first) {
                Some(target) => self.home(from, &[target, rest].concat()),
                None => from.clone(),
            },
        }
    }

    fn imports(&self) -> BTreeMap<Name, BTreeSet<Name>> {
        let of = |(file, module): (&Name, &Module)| {
            let homes = module.mentions.iter().map(|path| self.home(file, path));
            (file.clone(), homes.filter(|home| home != file).collect())
        };
        self.0
            .iter()
            .filter(|(file, _)| FOLDERS.contains(&file.first().map_or("", String::as_str)))
            .map(of)
            .collect()
    }
}

#[test]
fn each_folder_imports_only_from_those_before_it() {
    let source = Crate::read();
    let unlisted = source.0.keys().filter(|file| file.len() > 1 && !FOLDERS.contains(&file[0].as_str()));
    assert_eq!(unlisted.collect::<Vec<_>>(), [] as [&Name; 0]);
    let place =
        |file: &Name| FOLDERS.iter().position(|folder| file.first().is_some_and(|first| first == folder));
    let mut upward = Vec::new();
    for (file, imports) in source.imports() {
        let later = imports.iter().filter(|import| place(import) > place(&file));
        upward.extend(later.map(|import| format!("{} imports {}", file.join("::"), import.join("::"))));
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

/// The shortest chain of imports from a file back to itself.
fn circle_through(start: &Name, imports: &BTreeMap<Name, BTreeSet<Name>>) -> Option<String> {
    let (mut seen, mut chains) = (BTreeSet::new(), VecDeque::from([(start, start.join("::"))]));
    while let Some((file, chain)) = chains.pop_front() {
        if imports[file].contains(start) {
            return Some(chain);
        }
        let unseen = imports[file].iter().filter(|import| seen.insert(*import));
        chains.extend(unseen.map(|import| (import, format!("{chain} -> {}", import.join("::")))));
    }
    None
}

#[test]
fn no_imports_run_in_a_circle() {
    let imports = Crate::read().imports();
    assert!(imports.values().map(BTreeSet::len).sum::<usize>() > imports.len(), "the imports were not found");
    let files = imports.keys();
    let circles: Vec<_> = files.filter_map(|file| circle_through(file, &imports)).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}
