//! Looks names up, from the innermost block out through the struct and the namespaces.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::rc::Rc;

use super::place::Place;
use super::{Frame, Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{
    Alias, Function, Module, ObjectKind, StructDeclaration, Unread, qualified, split_name,
};
use crate::front::hlsl::types::{Bindings, Object, Struct, TemplateArgument, Type};
use crate::ir::ZERO;

/// The module's declarations by their qualified names.
pub struct Names<'a> {
    pub globals: HashMap<&'a str, usize>,
    pub functions: HashMap<&'a str, Vec<&'a Function>>,
    pub types: HashMap<&'a str, DeclaredType<'a>>,
    /// The scopes of struct templates.
    templates: HashSet<&'a str>,
    /// By the last part of a name.
    unread: HashMap<&'a str, &'a Unread>,
}

pub enum DeclaredType<'a> {
    /// A template has its specialisations here too.
    Struct(Vec<&'a StructDeclaration>),
    Alias(&'a Alias),
    Unsupported(&'static str),
}

/// A declaration, and the instance of the templates around it that a name means.
pub struct Found<'a, T> {
    pub name: &'a str,
    pub entry: &'a T,
    pub owner: Option<Rc<Struct>>,
    pub bindings: Bindings,
}

/// What has been worked out for each instance of some declarations. It is `None` meanwhile, which reveals a circle.
pub struct Instances<K, V>(HashMap<K, Vec<(Bindings, Option<V>)>>);

impl<'a> Names<'a> {
    pub fn of(module: &'a Module) -> Self {
        let mut functions: HashMap<&str, Vec<&Function>> = HashMap::new();
        module.functions.iter().for_each(|function| functions.entry(&function.name).or_default().push(function));
        let mut structs: HashMap<&str, Vec<&StructDeclaration>> = HashMap::new();
        module.structs.iter().for_each(|declaration| structs.entry(&declaration.name).or_default().push(declaration));
        let aliases = module.aliases.iter().map(|alias| (&*alias.variable.name, DeclaredType::Alias(alias)));
        let structs = structs.into_iter().map(|(name, declarations)| (name, DeclaredType::Struct(declarations)));
        let others = module.unsupported.iter().map(|(name, what)| (&**name, DeclaredType::Unsupported(what)));
        let templates = module.structs.iter().filter(|declaration| declaration.template.is_some());
        let unread =
            module.unread.iter().rev().flat_map(|unread| unread.names.iter().map(move |name| (&**name, unread)));
        Self {
            globals: module.globals.iter().enumerate().map(|(index, global)| (&*global.variable.name, index)).collect(),
            functions,
            types: aliases.chain(structs).chain(others).collect(),
            templates: templates.map(|declaration| &*declaration.scope).collect(),
            unread: unread.collect(),
        }
    }

    /// Whether a declaration is in a struct template or in a function, and so may use their arguments.
    pub fn is_dependent(&self, name: &str) -> bool {
        name.contains('@') || outward(name).skip(1).any(|scope| self.templates.contains(scope))
    }
}

/// A scope, the one around it, and so on to the global one.
fn outward(scope: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(scope), |scope| (!scope.is_empty()).then(|| split_name(scope).0))
}

impl<'a, T> Found<'a, T> {
    /// The frame in which its declaration is read.
    pub fn frame(&self) -> Frame<'a> {
        let (owner, bindings) = (self.owner.clone(), self.bindings.clone());
        Frame { scope: split_name(self.name).0.into(), owner, bindings, ..Frame::default() }
    }

    /// A member of a struct, or of one of its bases.
    pub fn member(table: &'a HashMap<&'a str, T>, of: &Rc<Struct>, name: &str) -> Option<Self> {
        of.lineage().find_map(|owner| {
            let (name, entry) = table.get_key_value(&*qualified(&owner.name, name))?;
            Some(Self { name, entry, owner: Some(owner.clone()), bindings: owner.bindings.clone() })
        })
    }
}

impl<K, V> Default for Instances<K, V> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<K: Eq + Hash, V: Clone> Instances<K, V> {
    /// What is known of an instance. If nothing is, it counts as being worked out from now on.
    pub fn begin(&mut self, key: K, bindings: &Bindings) -> Option<Option<V>> {
        let instances = self.0.entry(key).or_default();
        let known = instances.iter().find(|instance| instance.0 == *bindings).map(|instance| instance.1.clone());
        instances.extend(known.is_none().then(|| (bindings.clone(), None)));
        known
    }

    pub fn end(&mut self, key: K, bindings: &Bindings, outcome: &Result<V>) {
        let instances = self.0.entry(key).or_default();
        instances.retain(|instance| instance.0 != *bindings);
        instances.extend(outcome.as_ref().ok().map(|value| (bindings.clone(), Some(value.clone()))));
    }
}

impl<'a> Lowerer<'a> {
    /// Fails if text that could not be parsed may declare this name.
    pub(super) fn check_read(&self, name: &str) -> Result<()> {
        match self.names.unread.get(split_name(name).1).filter(|_| !self.frame.is_library) {
            Some(unread) => Err(self.sources.place(unread.error.clone(), unread.span)),
            None => Ok(()),
        }
    }

    pub(super) fn binding(&self, name: &str) -> Option<&TemplateArgument> {
        self.frame.bindings.iter().rfind(|binding| *binding.0 == *name).map(|binding| &binding.1)
    }

    /// The entry of a table that a name means, here or else in a struct.
    pub(super) fn find<T>(
        &mut self,
        table: &'a HashMap<&'a str, T>,
        owner: Option<&Rc<Struct>>,
        name: &str,
    ) -> Result<Option<Found<'a, T>>> {
        self.check_read(name)?;
        if let Some(found) = owner.or(self.frame.owner.as_ref()).and_then(|owner| Found::member(table, owner, name)) {
            return Ok(Some(found));
        }
        let (qualifier, last) = split_name(name);
        let found = if owner.is_none() && !self.frame.is_library { self.find_in_scopes(table, name) } else { None };
        if found.is_some() || owner.is_some() || qualifier.is_empty() {
            return Ok(found);
        }
        // `T::size`, where `T` is an alias or a template's parameter.
        Ok(match self.named_type(None, qualifier, &[])? {
            Some(Type::Struct(owner)) => Found::member(table, &owner, last),
            _ => None,
        })
    }

    fn find_in_scopes<T>(&self, table: &'a HashMap<&'a str, T>, name: &str) -> Option<Found<'a, T>> {
        let first = name.split("::").next().unwrap_or(name);
        let opened = self.module.opened.iter().filter(|opened| opened.1.as_ref().is_none_or(|only| **only == *first));
        let mut scopes = outward(&self.frame.scope).chain(opened.map(|opened| &*opened.0));
        let (name, entry) = match name.strip_prefix("::") {
            Some(absolute) => table.get_key_value(absolute),
            None => scopes.find_map(|scope| table.get_key_value(&*qualified(scope, name))),
        }?;
        let bindings = if self.names.is_dependent(name) { self.frame.bindings.clone() } else { Vec::new() };
        Some(Found { name, entry, owner: None, bindings })
    }

    /// A variable of a block, a field of `this`, or a template's value.
    pub(super) fn local_variable(&mut self, name: &str) -> Option<Place> {
        if let Some(place) = self.frame.blocks.iter().rev().find_map(|block| block.get(name)) {
            return Some(place.clone());
        }
        if let Some(&TemplateArgument::Value(scalar, value)) = self.binding(name) {
            return Some(self.integer(scalar, value).into());
        }
        self.frame.this.as_ref().and_then(|this| if name == "this" { Some(this.clone()) } else { this.field(name) })
    }

    pub(super) fn variable(&mut self, owner: Option<&Rc<Struct>>, name: &str) -> Result<Place> {
        if let Some(place) = owner.is_none().then(|| self.local_variable(name)).flatten() {
            return Ok(place);
        }
        if let Some(found) = self.find(&self.names.globals, owner, name)? {
            return self.global(&found);
        }
        if matches!(name, "ResourceDescriptorHeap" | "SamplerDescriptorHeap") {
            self.needs_model_6(&format!("`{name}`"))?;
            return Ok(Typed::one(Object::of_kind(name, ObjectKind::Heap), ZERO).into());
        }
        let mut known: Vec<&str> =
            self.frame.blocks.iter().flat_map(|block| block.keys().map(|name| &**name)).collect();
        known.extend(self.names.globals.keys());
        known.sort_unstable();
        let error = Error::new(format!("`{name}` is not declared"))
            .help("declare it; if it is a macro, give it under [params] or with -D");
        Err(error.suggest_only(name, known))
    }
}
