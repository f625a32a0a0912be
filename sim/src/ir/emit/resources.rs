//! Settles which resource each instruction means, so that only an element of an array is left to choose at run time.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use crate::error::{Error, Result};
use crate::ir::{Assign, Code, Declared, Effect, Node, Op, Value, Var, ZERO, rewrite_blocks, walk};
use crate::sm5::{Alu, Class, Location, Program, Resource, UNBOUNDED};

const MOST_CANDIDATES: usize = 16;

pub fn settle(code: &mut Code, program: &Program) -> Result<()> {
    branch_on_handles(code).map_err(|at| {
        let error = Error::new("it cannot be told which resource this is, or none is set");
        program.place(error.help("choose among the elements of one global array, or with `?:` or `if`"), at)
    })?;
    split_arrays(code);
    Ok(())
}

/// An instruction that may mean one of several resources is written for each, under a test.
fn branch_on_handles(code: &mut Code) -> Result<(), Location> {
    let is_settled = |effect: &Effect, resources: usize| {
        effect
            .views()
            .all(|view| view.handle.constant().is_some_and(|handle| (1..resources).contains(&(handle as usize))))
    };
    let (resources, mut are_settled) = (code.resources.len(), true);
    walk(&code.body, &mut |node| {
        are_settled &= !matches!(node, Node::Effect(effect) if !is_settled(effect, resources))
    });
    if are_settled {
        return Ok(());
    }
    let (sources, mut body, mut unknown) = (sources(&code.body), std::mem::take(&mut code.body), None);
    rewrite_blocks(&mut body, &mut |block| {
        for node in std::mem::take(block) {
            match node {
                Node::Effect(effect) if !is_settled(&effect, resources) => {
                    match for_each_handle(&effect, 0, &sources, code) {
                        Some(nodes) => block.extend(nodes),
                        None => unknown = unknown.or(Some(effect.at)),
                    }
                }
                node => block.push(node),
            }
        }
    });
    code.body = body;
    unknown.map_or(Ok(()), Err)
}

/// For each variable, the values that are copied into it; none if anything else writes it.
type Sources = HashMap<Var, Option<Vec<Value>>>;

fn sources(body: &[Node]) -> Sources {
    let mut sources = Sources::new();
    walk(body, &mut |node| {
        let copied = match node {
            Node::Assign(Assign { op: Op::Alu(Alu::Mov), operands, .. }) => Some(&operands[..1]),
            Node::Assign(Assign { op: Op::Alu(Alu::Movc), operands, .. }) => Some(&operands[1..3]),
            _ => None,
        };
        for var in node.targets() {
            let known = sources.entry(var).or_insert(Some(Vec::new()));
            *known = known.take().zip(copied).map(|(known, copied)| [&known[..], copied].concat());
        }
    });
    sources
}

fn candidates(handle: Value, sources: &Sources) -> Option<BTreeSet<u32>> {
    let (mut unvisited, mut seen, mut constants) = (vec![handle], HashSet::new(), BTreeSet::new());
    while let Some(value) = unvisited.pop() {
        match value {
            Value::Constant(constant) => drop(constants.insert(constant)),
            Value::Var(var) if seen.insert(var) => unvisited.extend(sources.get(&var)?.as_ref()?),
            Value::Var(_) | Value::Undefined => {}
            _ => return None,
        }
    }
    Some(constants)
}

/// The effect, with each of its views from this position on made constant.
fn for_each_handle(effect: &Effect, position: usize, sources: &Sources, code: &mut Code) -> Option<Vec<Node>> {
    let Some(handle) = effect.views().nth(position).map(|view| view.handle) else {
        return Some(vec![Node::Effect(effect.clone())]);
    };
    let (mut handles, mut nodes, at) = (candidates(handle, sources)?, None, effect.at);
    // No resource that is used has the handle 0, which a struct gets when it is zeroed.
    handles.retain(|&handle| handle != 0 && (handle as usize) < code.resources.len());
    for &candidate in (handles.len() <= MOST_CANDIDATES).then_some(&handles)? {
        let mut settled = effect.clone();
        settled.views_mut().nth(position)?.handle = Value::Constant(candidate);
        let then = for_each_handle(&settled, position + 1, sources, code)?;
        nodes = Some(match nodes {
            None => then,
            Some(otherwise) => {
                let test = code.var();
                let compare =
                    Node::assign(test, Op::Alu(Alu::IEq), [handle, Value::Constant(candidate), ZERO, ZERO], at);
                vec![compare, Node::If { test: Value::Var(test), then, otherwise, is_reversed: false, at }]
            }
        });
    }
    nodes
}

/// An array that only constants index is as many single resources, as it is to fxc. All of an array of samplers that is
/// indexed at run time are one sampler.
fn split_arrays(code: &mut Code) {
    let mut used = BTreeMap::<u32, Option<BTreeSet<u32>>>::new();
    walk(&code.body, &mut |node| {
        let Node::Effect(effect) = node else { return };
        for (handle, element) in effect.views().filter_map(|view| Some((view.handle.constant()?, view.element))) {
            let Some(length) = code.resources[handle as usize].resource.elements else { continue };
            let elements = used.entry(handle).or_insert(Some(BTreeSet::new()));
            match (element.constant().filter(|&element| element < length && length != UNBOUNDED), elements) {
                (Some(element), Some(elements)) => drop(elements.insert(element)),
                (_, elements) => *elements = None,
            }
        }
    });
    let mut singles = HashMap::new();
    for (handle, elements) in used {
        let array = code.resources[handle as usize].clone();
        if array.resource.slot.class == Class::Sampler {
            code.resources[handle as usize].resource.elements = array.resource.elements.filter(|_| elements.is_some());
        }
        for element in elements.into_iter().flatten() {
            singles.insert((Value::Constant(handle), Value::Constant(element)), code.resources.len() as u32);
            code.resources.push(single(&array, element));
        }
    }
    rewrite_blocks(&mut code.body, &mut |block| {
        let effects =
            block.iter_mut().filter_map(|node| if let Node::Effect(effect) = node { Some(effect) } else { None });
        for view in effects.flat_map(Effect::views_mut) {
            if let Some(&single) = singles.get(&(view.handle, view.element)) {
                (view.handle, view.element) = (Value::Constant(single), ZERO);
            }
        }
    });
}

fn single(array: &Declared, element: u32) -> Declared {
    let name = Some(format!("{}[{element}]", array.resource.label()));
    let mut resource = Resource { name, elements: None, vulkan_binding: None, ..array.resource.clone() };
    resource.slot.number = resource.slot.number.saturating_add(if array.has_register { element } else { 0 });
    Declared { resource, ..*array }
}
