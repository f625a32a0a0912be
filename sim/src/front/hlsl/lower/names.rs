//! Looks names up, from the innermost block out through the struct and the namespaces.

use std::collections::HashMap;

use super::Lowerer;
use super::place::Place;
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{Function, Module, StructDeclaration, Variable, qualified, split_name};
use crate::front::hlsl::types::Type;

/// The module's declarations by their qualified names.
pub struct Names<'a> {
    pub globals: HashMap<&'a str, usize>,
    pub functions: HashMap<&'a str, Vec<&'a Function>>,
    pub types: HashMap<&'a str, DeclaredType<'a>>,
}

#[derive(Clone, Copy)]
pub enum DeclaredType<'a> {
    Struct(&'a StructDeclaration),
    Alias(&'a Variable),
    Unsupported(&'static str),
}

impl<'a> Names<'a> {
    pub fn of(module: &'a Module) -> Self {
        let mut functions: HashMap<&str, Vec<&Function>> = HashMap::new();
        module.functions.iter().for_each(|function| functions.entry(&function.name).or_default().push(function));
        let aliases = module.aliases.iter().map(|alias| (&*alias.name, DeclaredType::Alias(alias)));
        let structs = module.structs.iter().map(|declaration| (&*declaration.name, DeclaredType::Struct(declaration)));
        let others = module.unsupported.iter().map(|(name, what)| (&**name, DeclaredType::Unsupported(what)));
        let globals =
            module.globals.iter().enumerate().map(|(index, global)| (&*global.variable.name, index)).collect();
        Self { globals, functions, types: aliases.chain(structs).chain(others).collect() }
    }
}

impl<'a> Lowerer<'a> {
    /// The entry of a table that a name means here.
    pub(super) fn find<'t, T>(&self, table: &'t HashMap<&'a str, T>, name: &str) -> Option<(&'a str, &'t T)> {
        let entry = |full: &str| table.get_key_value(full).map(|(key, value)| (*key, value));
        if let Some(absolute) = name.strip_prefix("::") {
            return entry(absolute);
        }
        let bases = match self.frame.this.as_ref().map(|this| &this.ty) {
            Some(Type::Struct(definition)) => definition.lineage().skip(1).map(|base| &*base.name).collect(),
            _ => Vec::new(),
        };
        let outward =
            std::iter::successors(Some(&*self.frame.scope), |scope| (!scope.is_empty()).then(|| split_name(scope).0));
        let scopes = [&*self.frame.scope]
            .into_iter()
            .chain(bases)
            .chain(outward)
            .chain(self.module.opened.iter().map(|name| &**name));
        scopes.into_iter().find_map(|scope| if scope.is_empty() { entry(name) } else { entry(&qualified(scope, name)) })
    }

    pub(super) fn variable(&mut self, name: &str) -> Result<Place> {
        if let Some(place) = self.frame.blocks.iter().rev().find_map(|block| block.get(name)) {
            return Ok(place.clone());
        }
        if let Some(found) =
            self.frame.this.as_ref().and_then(|this| if name == "this" { Some(this.clone()) } else { this.field(name) })
        {
            return Ok(found);
        }
        if let Some((_, &index)) = self.find(&self.names.globals, name) {
            return self.global(index);
        }
        if matches!(name, "ResourceDescriptorHeap" | "SamplerDescriptorHeap") {
            return Err(unsupported(format!("`{name}`")));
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
