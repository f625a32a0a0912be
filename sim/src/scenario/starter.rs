//! Writes a scenario to start from, out of a shader's own resources and constants.

use std::path::Path;

use indexmap::IndexMap;

use super::binding::ANY_ELEMENT;
use super::guesses::{self, Sizes};
use crate::error::{Error, Result};
use crate::front::shader::ShaderBuilder;
use crate::sm5::{
    Class, Constant, Dimension, Index, Language, Layout, NumberType, Opcode, Program, Register, Resource, Role, Slot,
    Stage, SystemValue,
};

/// A compute shader gets about so many threads.
const THREADS: u32 = 4096;
const POINTED_AT: &str = "memory";
const LAYERS: u32 = 6;

impl ShaderBuilder {
    /// The text of a scenario for it, to be saved in a folder. Its sizes and values are guesses, with comments.
    pub fn starter_scenario(&self, folder: impl AsRef<Path>) -> Result<String> {
        let (program, options) = (self.compile()?.0, &self.options);
        let from_folder = |path: &Path| relative(path, folder.as_ref()).map(|path| quoted(&path));
        let mut text =
            "# Sizes and values are guesses. Put in your own, and a [[check]] for what must hold at the end.\n"
                .to_owned();
        text += &format!("shader = {}\n", from_folder(&self.path)?);
        if program.interface.kernel.is_some() {
            return Ok(text + &kernel(&program));
        } else if program.compiler.is_none() && options.entry != "main" {
            text += &format!("entry = {}\n", quoted(&options.entry));
        } else if program.compiler.is_some() {
            text += &format!("entry = {}\nprofile = \"{}\"\n", quoted(&options.entry), program.profile);
        }
        if !options.include_dirs.is_empty() {
            let folders =
                options.include_dirs.iter().map(|folder| from_folder(folder.path())).collect::<Result<Vec<_>>>()?;
            text += &format!("include_dirs = [{}]\n", folders.join(", "));
        }
        if options.has_16_bit_types {
            text += "enable_16bit_types = true\n";
        }
        let sizes = Sizes::unused_by(&program);
        text += &launch(&program, &sizes);
        text.extend(options.defines.iter().map(|(name, value)| format!("{} = {}\n", key(name), quoted(value))));
        let mut starter = Starter { program: &program, sizes, indices: IndexMap::new() };
        let views =
            program.resources.iter().filter(|resource| matches!(resource.slot.class, Class::ReadOnly | Class::Uav));
        let table = |resource: &Resource| match resource.slot {
            Slot::ADDRESSED => format!(
                "\n[buffers.{POINTED_AT}]  # what the 64-bit constants point at\nwords = \"{} * 16\"\n",
                starter.sizes.items
            ),
            _ => starter.tables_for(resource),
        };
        let buffers: String = views.map(table).collect();
        Ok(without_unused(&(text + &starter.constants() + &buffers).replace(" * 1\"", "\""), &starter.sizes))
    }
}

/// The launch, the arguments and the buffers of a CUDA kernel.
fn kernel(program: &Program) -> String {
    let (interface, [x, y, z]) = (&program.interface, program.group_size());
    let (mut args, mut buffers) = (Vec::new(), String::new());
    for (position, parameter) in interface.parameters.iter().enumerate() {
        args.push(match parameter.ty {
            _ if parameter.is_pointer => {
                buffers += &format!("\n[buffers.arg{position}]\nwords = \"ITEMS * 16\"\n");
                format!("{{ address = \"arg{position}\" }}")
            }
            Some(ty) if ty.is_float() => "1.0".to_owned(),
            Some(_) if parameter.bytes >= 4 => "\"ITEMS\"".to_owned(),
            Some(_) => "1".to_owned(),
            None => "[]".to_owned(),
        });
    }
    let variables = interface
        .variables
        .iter()
        .map(|variable| format!("\n# [buffers.{}] would replace this __device__ variable\n", key(&variable.name)));
    let shared = if interface.has_dynamic_shared_memory { "shared_bytes = 16384\n" } else { "" };
    format!(
        "entry = {}\ngroups = \"GROUPS\"\nthreads = {}\n{shared}args = [{}]\n\n[params]\nGROUPS = 16\nTHREADS = {x}\n\
         ITEMS = \"GROUPS * THREADS * {}\"  # one for each thread\n{buffers}{}",
        quoted(interface.kernel.as_deref().unwrap_or_default()),
        if y * z == 1 { "\"THREADS\"".to_owned() } else { format!("[\"THREADS\", {y}, {z}]") },
        args.join(", "),
        y * z,
        variables.collect::<String>()
    )
    .replace(" * 1\"", "\"")
}

/// Leaves out the sizes that nothing refers to.
fn without_unused(text: &str, Sizes { groups, width, height, .. }: &Sizes) -> String {
    let is_unused = |line: &str, name: &str| line.starts_with(&format!("{name} = ")) && text.matches(name).count() == 1;
    text.split_inclusive('\n')
        .filter(|line| ![groups, width, height].iter().any(|name| is_unused(line, name)))
        .collect()
}

/// The launch, and the start of `[params]`.
fn launch(program: &Program, Sizes { groups, items, width, height }: &Sizes) -> String {
    let [x, y, z] = program.group_size();
    let reads_rows = program.operands().any(|(_, operand)| {
        matches!(operand.register, Register::System(SystemValue::ThreadId | SystemValue::GroupId))
            && operand.components.as_slice().contains(&1)
    });
    let is_hlsl = program.interface.language == Language::Hlsl;
    let params = if is_hlsl { "\n[params]  # each is also a macro in HLSL\n" } else { "\n[params]\n" };
    let image = format!("{width} = 64\n{height} = 64\n");
    match program.profile.stage {
        Stage::Compute if reads_rows && y > 1 => format!(
            "groups = [\"({width} + {x} - 1) / {x}\", \"({height} + {y} - 1) / {y}\"]\n{params}{image}\
             {groups} = \"({width} + {x} - 1) / {x}\"\n{items} = \"{width} * {height}\"\n"
        ),
        Stage::Compute => format!(
            "groups = \"{groups}\"\n{params}{groups} = {}\n{items} = \"{groups} * {}\"  # one for each thread\n{image}",
            THREADS.div_ceil(x * y * z).min(64),
            x * y * z
        ),
        Stage::Pixel => format!(
            "draw = {{ size = [\"{width}\", \"{height}\"], layers = 4 }}\n{params}{image}{groups} = 1\n{items} = \"{width} * {height} * 4\"\n"
        ),
        _ => format!("invocations = \"{items}\"\n{params}{items} = {THREADS}\n{groups} = 1\n{image}"),
    }
}

struct Starter<'a> {
    program: &'a Program,
    sizes: Sizes,
    /// The scalars of constant buffers that pick a resource, by buffer and offset, each with the index that it is given.
    indices: IndexMap<(Slot, u64), u32>,
}

impl Starter<'_> {
    fn constants(&self) -> String {
        let buffers = || self.program.resources_of(Class::Constants);
        let mut lines = IndexMap::new();
        for (resource, member) in
            buffers().flat_map(|resource| resource.constants.iter().map(move |member| (resource, member)))
        {
            let index = |offset| self.indices.get(&(resource.slot, offset)).copied();
            let first_name =
                resource.constants.iter().find(|other| other.offset == member.offset).map(|other| &other.name);
            let is_an_address = member.ty == NumberType::Uint64 && self.program.resource(Slot::ADDRESSED).is_some();
            if self.is_read(resource, member) && first_name == Some(&member.name) {
                lines.entry(&member.name).or_insert_with(|| {
                    format!(
                        "{} = {}  # {}\n",
                        key(&member.name),
                        if is_an_address {
                            format!("{{ address = \"{POINTED_AT}\" }}")
                        } else {
                            guesses::value(member, &self.sizes, index)
                        },
                        member.type_name()
                    )
                });
            }
        }
        // A buffer with no member above needs a table, as does one whose members have no names.
        let unnamed =
            buffers().filter(|resource| !resource.constants.iter().any(|member| lines.contains_key(&member.name)));
        let tables: String = unnamed
            .map(|resource| {
                let name = format!("{}{}", resource.slot, if resource.elements.is_some() { ANY_ELEMENT } else { "" });
                format!(
                    "\n[buffers.{}]  # the constants of {}\nwords = {}\nfill = 0\n",
                    key(&name),
                    comment(resource),
                    resource.bytes / 4
                )
            })
            .collect();
        let header = if lines.is_empty() { "" } else { "\n[constants]  # those that the shader reads\n" };
        header.to_owned() + &lines.into_values().collect::<String>() + &tables
    }

    fn is_read(&self, resource: &Resource, member: &Constant) -> bool {
        let (first, last) =
            (u64::from(member.offset), member.offsets().last().unwrap_or(0) + u64::from(member.ty.bytes()));
        self.program.operands().any(|(_, operand)| match &operand.register {
            Register::Constants(slot, index) if *slot == resource.slot => {
                let row = 16 * u64::from(index.offset);
                let is_inside =
                    |position| (first & !3..last).contains(&(row + 4 * operand.components.select(position) as u64));
                if index.relative.is_some() {
                    last > row && member.elements * member.rows > 1
                } else {
                    (0..4).any(is_inside)
                }
            }
            _ => false,
        })
    }

    /// An array gets a buffer for each index that is fixed or is a constant, and one for all the others.
    fn tables_for(&mut self, resource: &Resource) -> String {
        let is_in_heap = resource.slot.space == Slot::HEAP;
        let label = if is_in_heap { resource.slot.to_string() } else { resource.label() };
        let views = self.program.instructions.iter().filter_map(|instruction| instruction.view());
        let mut names: Vec<String> = Vec::new();
        for view in views.filter(|view| view.slot() == Some(resource.slot)) {
            let name = match view.element.as_ref().map(|index| self.element(index, resource)) {
                None => label.clone(),
                Some(None) => format!("{label}{ANY_ELEMENT}"),
                Some(Some(element)) => format!("{label}[{element}]"),
            };
            names.extend((!names.contains(&name)).then_some(name));
        }
        let contents = self.contents(resource);
        names.iter().map(|name| format!("\n[buffers.{}]  # {}\n{contents}", key(name), comment(resource))).collect()
    }

    fn element(&mut self, index: &Index, resource: &Resource) -> Option<u32> {
        let Some(relative) = &index.relative else { return Some(index.offset) };
        let Register::Constants(slot, Index { offset, relative: None }) = relative.register else { return None };
        let place = (slot, 16 * u64::from(offset) + 4 * relative.components.select(0) as u64);
        let members = &self.program.resource(slot)?.constants;
        members.iter().find(|member| member.offsets().any(|offset| offset == place.1))?;
        let next = self.indices.len() as u32;
        Some(self.indices.entry(place).or_insert(next).wrapping_add(index.offset))
            .filter(|&element| Some(element) < resource.elements)
    }

    /// What is only read gets random values; what is written starts as zeros, as counters and locks do.
    fn contents(&self, resource: &Resource) -> String {
        let Sizes { items, width, height, .. } = &self.sizes;
        let mut text = match resource.layout {
            Layout::Typed { dimension: Dimension::Buffer, components: words, .. } => {
                format!("words = \"{items} * {words}\"\n")
            }
            Layout::Typed { dimension, .. } => {
                let sides = [
                    quoted(width),
                    quoted(height),
                    if dimension == Dimension::Texture3D { quoted(width) } else { LAYERS.to_string() },
                ];
                format!("size = [{}]\n", sides[..dimension.coordinates()].join(", "))
            }
            Layout::Structured { stride } => format!("words = \"{items} * {}\"\n", stride / 4),
            _ => format!("words = \"{items} * 16\"\n"),
        };
        let ty = resource.number_type();
        text += &format!("type = \"{}\"\n", ty.name());
        let uses =
            || self.program.instructions.iter().filter(|instruction| instruction.view_slot() == Some(resource.slot));
        if uses().any(|instruction| instruction.opcode == Opcode::Consume) {
            text += &format!("counter = \"{items}\"\n");
        }
        if !uses().any(|instruction| {
            instruction.opcode != Opcode::Consume && instruction.opcode.roles().any(|role| role == Role::WriteView)
        }) {
            text += &format!("generate = {{ kind = \"uniform\", max = {} }}\n", if ty.is_float() { 1 } else { 255 });
        }
        text
    }
}

fn comment(resource: &Resource) -> String {
    let kind = match resource.layout {
        Layout::Raw => "a byte-address buffer".to_owned(),
        Layout::Structured { stride } => format!("a structured buffer of {stride}-byte elements"),
        Layout::Typed { dimension, format, components } => {
            format!("a {} of {components} {}", dimension.word(), format.word())
        }
        _ => return resource.label().replace(char::is_control, " "),
    };
    format!("{}, {kind}", resource.slot)
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

fn key(name: &str) -> String {
    if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') && !name.is_empty() {
        name.to_owned()
    } else {
        quoted(name)
    }
}

fn relative(path: &Path, folder: &Path) -> Result<String> {
    let absolute = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path));
    let [path, folder] = [path, folder]
        .map(|path| absolute(path).map_err(|cause| Error::new(format!("cannot find `{}`: {cause}", path.display()))));
    let path = path?;
    let relative =
        pathdiff::diff_paths(&path, folder?).unwrap_or(path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    Ok(if relative.is_empty() { ".".to_owned() } else { relative })
}
