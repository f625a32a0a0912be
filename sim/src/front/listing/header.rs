//! Reads the comments above a listing, which hold the resources' names and the members of constant buffers.

use crate::sm5::{Class, Constant, Layout, NumberType, Resource, Slot};

pub fn apply(text: &str, resources: &mut [Resource]) {
    let comments: Vec<&str> = text.lines().filter_map(|line| line.trim().strip_prefix("//")).map(str::trim).collect();
    let table = comments.iter().skip_while(|line| !line.starts_with("Resource Bindings"));
    for (name, format, slot) in table.filter_map(|line| binding(line)) {
        let Some(resource) = resources.iter_mut().find(|resource| resource.slot == slot) else { continue };
        resource.name = Some(name.to_owned());
        if let (Layout::Typed { components, .. }, Some(count @ 2..=4)) =
            (&mut resource.layout, format.chars().last().and_then(|last| last.to_digit(10)))
        {
            *components = count;
        }
        if slot.class == Class::Constants {
            let body = comments.iter().skip_while(|line| line.strip_prefix("cbuffer ") != Some(name));
            resource.constants = members(body.skip(2).copied());
        }
    }
}

/// A row of the table of bindings, as its name, format and register. Old compilers print a bare slot number.
fn binding(line: &str) -> Option<(&str, &str, Slot)> {
    let [name, kind, format, _dimension, .., register, _count] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let class = match kind {
        "UAV" => Class::Uav,
        "texture" | "tbuffer" => Class::ReadOnly,
        "cbuffer" => Class::Constants,
        "sampler" | "sampler_c" => Class::Sampler,
        "groupshared" => Class::Shared,
        _ => return None,
    };
    let numbered = || register.parse().ok().map(|number| Slot { class, space: 0, number });
    Some((name, format, Slot::parse(&register.replace(',', "_")).or_else(numbered)?))
}

/// The members of a `cbuffer` block. Those of a struct are named `outer.inner`.
fn members<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<Constant> {
    let mut levels = vec![Vec::new()];
    for line in lines.take_while(|line| *line != "}") {
        if line == "{" {
            levels.push(Vec::new());
        } else if let Some(closing) = line.strip_prefix('}').filter(|_| levels.len() > 1) {
            let outer = closing.split(';').next().unwrap_or_default().trim();
            let inner = levels.pop().unwrap_or_default().into_iter().filter(|_| !outer.contains('['));
            let renamed = inner.map(|member: Constant| Constant { name: format!("{outer}.{}", member.name), ..member });
            let outer_level = levels.len() - 1;
            levels[outer_level].extend(renamed);
        } else if let Some(level) = levels.last_mut() {
            level.extend(member(line));
        }
    }
    levels.swap_remove(0)
}

/// Reads `row_major float2x3 name[4]; // Offset: 16`.
fn member(line: &str) -> Option<Constant> {
    let (declaration, comment) = line.split_once(';')?;
    let offset: u32 = comment.split_once("Offset:")?.1.split_whitespace().next()?.parse().ok()?;
    let [.., type_name, name] = declaration.split_whitespace().collect::<Vec<_>>()[..] else { return None };
    let (name, elements): (&str, u32) = match name.split_once('[') {
        Some((name, length)) => (name, length.trim_end_matches(']').parse().ok()?),
        None => (name, 1),
    };
    let scalar = type_name.trim_end_matches(['1', '2', '3', '4', 'x']);
    let ty = match scalar {
        "half" | "min16float" => NumberType::Float,
        "min16int" => NumberType::Int,
        "dword" | "bool" | "min16uint" => NumberType::Uint,
        _ => NumberType::NAMES.iter().find(|entry| entry.0 == scalar)?.1,
    };
    let shape: Vec<u32> = type_name[scalar.len()..].chars().filter_map(|digit| digit.to_digit(10)).collect();
    let (rows, columns, column_major) = match shape[..] {
        [rows, columns] => (rows, columns, !declaration.contains("row_major")),
        _ => (1, shape.first().copied().unwrap_or(1), false),
    };
    Some(Constant { name: name.to_owned(), offset, ty, rows, columns, column_major, elements })
}
