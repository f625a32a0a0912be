//! Prints a program as a listing that reads back to the same program.

use std::fmt::{self, Display, Formatter};

use super::literal;
use crate::sm5::{
    Class, Constant, Detail, Index, Instruction, Layout, Opcode, Operand, Order, Program, Register, Resource, Role,
    Scope, SizeFormat, Stage, SystemValue, UNBOUNDED,
};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        header(self, f)?;
        writeln!(f, "{}", self.profile)?;
        declarations(self, f)?;
        let mut depth = 0usize;
        for instruction in &self.instructions {
            use Opcode::*;
            depth = depth.saturating_sub(matches!(instruction.opcode, Else | EndIf | EndLoop | EndSwitch).into());
            writeln!(f, "{:indent$}{instruction}", "", indent = 2 * depth)?;
            depth += usize::from(matches!(instruction.opcode, If | Else | Loop | Switch));
            if let Detail::Instances(count @ 2..) = instruction.detail {
                writeln!(f, "dcl_hs_fork_phase_instance_count {count}")?;
            }
        }
        Ok(())
    }
}

fn header(program: &Program, f: &mut Formatter<'_>) -> fmt::Result {
    let named = || program.resources.iter().filter_map(|resource| Some((resource.name.as_deref()?, resource)));
    for (name, resource) in named().filter(|(_, resource)| !resource.constants.is_empty()) {
        writeln!(f, "// cbuffer {name}\n// {{")?;
        for constant in &resource.constants {
            writeln!(f, "//   {:<34} // Offset: {:>4}", constant.to_string(), constant.offset)?;
        }
        writeln!(f, "// }}\n//")?;
    }
    if named().next().is_none() {
        return Ok(());
    }
    writeln!(f, "// Resource Bindings:\n//")?;
    let mut row = |[name, kind, format, dimension, register, count]: [&str; 6]| {
        writeln!(f, "// {name:<24} {kind:>11} {format:>7} {dimension:>14} {register:>10} {count:>6}")
    };
    row(["Name", "Type", "Format", "Dim", "HLSL Bind", "Count"])?;
    for (name, resource) in named() {
        let kind = match resource.slot.class {
            Class::Constants => "cbuffer",
            Class::Sampler => "sampler",
            Class::ReadOnly => "texture",
            Class::Uav => "UAV",
            Class::Shared => "groupshared",
        };
        let (format, dimension) = match resource.layout {
            Layout::Raw => ("byte".to_owned(), "buffer"),
            Layout::Structured { .. } => ("struct".to_owned(), "buffer"),
            Layout::Typed { dimension, format, components: 1 } => (format.word().to_owned(), dimension.word()),
            Layout::Typed { dimension, format, components } => {
                (format!("{}{components}", format.word()), dimension.word())
            }
            Layout::Constants | Layout::Sampler { .. } => ("NA".to_owned(), "NA"),
        };
        let count = match resource.elements.unwrap_or(1) {
            UNBOUNDED => "unbounded".to_owned(),
            count => count.to_string(),
        };
        row([name, kind, &format, dimension, &resource.slot.to_string(), &count])?;
    }
    writeln!(f, "//")
}

fn declarations(program: &Program, f: &mut Formatter<'_>) -> fmt::Result {
    if !program.immediate_constants.is_empty() {
        let row = |row: &[u32; 4]| format!("{{ {} }}", row.map(|word| literal::print(word, Role::Bits)).join(", "));
        let rows: Vec<String> = program.immediate_constants.iter().map(row).collect();
        writeln!(f, "dcl_immediateConstantBuffer {{ {} }}", rows.join(&format!(",\n{:30}", "")))?;
    }
    for resource in &program.resources {
        writeln!(f, "{resource}")?;
    }
    inputs(program, f)?;
    if program.temps > 0 {
        writeln!(f, "dcl_temps {}", program.temps)?;
    }
    for array in &program.indexable_temps {
        writeln!(f, "dcl_indexableTemp x{}[{}], {}", array.number, array.length, array.components)?;
    }
    if let Some((least, most)) = program.wave_sizes {
        writeln!(f, "dcl_wave_size {least}, {most}")?;
    }
    match (program.profile.stage, program.group_size()) {
        (Stage::Compute, [x, y, z]) => writeln!(f, "dcl_thread_group {x}, {y}, {z}"),
        (Stage::Hull, _) => writeln!(f, "dcl_output_control_point_count {}", program.invocations_per_primitive),
        (Stage::Geometry, _) => writeln!(f, "dcl_gsinstances {}", program.invocations_per_primitive),
        _ => Ok(()),
    }
}

fn inputs(program: &Program, f: &mut Formatter<'_>) -> fmt::Result {
    let used: Vec<&Register> = program.operands().map(|(_, operand)| &operand.register).collect();
    for &(name, _, value) in SystemValue::REGISTERS {
        if value.register_name() == Some(name) && used.contains(&&Register::System(value)) {
            writeln!(f, "dcl_input {name}{}", if value.is_vector() { ".xyz" } else { "" })?;
        }
    }
    for inputs in program.system_inputs.chunk_by(|a, b| (a.register, a.value) == (b.register, b.value)) {
        let register = Register::Input("v", vec![Index::fixed(inputs[0].register)]);
        let operand = Operand::new(register, inputs.iter().map(|input| input.component));
        let name = SystemValue::DECLARED.iter().find(|entry| entry.2 == inputs[0].value).map_or("", |entry| entry.0);
        let declaration = match (program.profile.stage, inputs[0].value) {
            (_, SystemValue::Position) => "dcl_input_ps_siv linear noperspective",
            (Stage::Pixel, _) => "dcl_input_ps_sgv constant",
            _ => "dcl_input_sgv",
        };
        writeln!(f, "{declaration} {operand}, {name}")?;
    }
    Ok(())
}

impl Display for Constant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.type_name())?;
        if self.elements == 1 { write!(f, " {};", self.name) } else { write!(f, " {}[{}];", self.name, self.elements) }
    }
}

impl Display for Resource {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (class, bytes, first) = (self.slot.class, self.bytes, self.slot.first_index());
        let slot = match self.elements {
            None => self.slot.to_string(),
            Some(UNBOUNDED) => format!("{}[{first}:*]", self.slot),
            Some(count) => format!("{}[{first}:{}]", self.slot, first.saturating_add(count - 1)),
        };
        let kind = if class == Class::Uav { "uav" } else { "resource" };
        let coherent = [(self.coherent, "_glc"), (self.is_ordered, "_rov")];
        let coherent: String = coherent.into_iter().filter_map(|(is_set, suffix)| is_set.then_some(suffix)).collect();
        match self.layout {
            Layout::Constants => write!(f, "dcl_constantbuffer c{slot}[{}], dynamicIndexed", bytes.div_ceil(16)),
            Layout::Sampler { compares } => {
                write!(f, "dcl_sampler {slot}, mode_{}", if compares { "comparison" } else { "default" })
            }
            Layout::Raw if class == Class::Shared => write!(f, "dcl_tgsm_raw {slot}, {bytes}"),
            Layout::Structured { stride } if class == Class::Shared => {
                write!(f, "dcl_tgsm_structured {slot}, {stride}, {}", bytes / stride.max(1))
            }
            Layout::Raw => write!(f, "dcl_{kind}_raw{coherent} {slot}"),
            Layout::Structured { stride } => write!(f, "dcl_{kind}_structured{coherent} {slot}, {stride}"),
            Layout::Typed { dimension, format, .. } => {
                let typed = if class == Class::Uav { "_typed" } else { "" };
                write!(f, "dcl_{kind}{typed}_{}{coherent} ({}) {slot}", dimension.word(), [format.word(); 4].join(","))
            }
        }
    }
}

impl Display for Instruction {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.opcode.name(), self.detail, if self.saturate { "_sat" } else { "" })?;
        let roles = self.opcode.roles().chain(std::iter::repeat(Role::Bits));
        for (position, (operand, role)) in self.operands.iter().zip(roles).enumerate() {
            f.write_str(if position == 0 { " " } else { ", " })?;
            write_operand(operand, role, f)?;
        }
        Ok(())
    }
}

impl Display for Detail {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::None | Self::Instances(_) | Self::Size(SizeFormat::Float) => Ok(()),
            Self::Size(SizeFormat::Uint) => f.write_str("_uint"),
            Self::Size(SizeFormat::Reciprocal) => f.write_str("_rcpFloat"),
            Self::Access(manner) => suffixes(
                f,
                &[
                    (manner.part_bytes == Some(1), "_b8"),
                    (manner.part_bytes == Some(2), "_b16"),
                    (manner.is_coherent, "_coherent"),
                    (manner.scope == Some(Scope::Group), "_group"),
                    (manner.scope == Some(Scope::Device), "_device"),
                    (manner.is_on_counter, "_counter"),
                ],
            ),
            Self::Test { on_zero } => f.write_str(if on_zero { "_z" } else { "_nz" }),
            Self::TexelOffset([u, v, w]) => write!(f, "_aoffimmi({u},{v},{w})"),
            Self::Sync(flags) => suffixes(
                f,
                &[
                    (flags.uav_global, "_uglobal"),
                    (flags.uav_group, "_ugroup"),
                    (flags.shared, "_g"),
                    (flags.threads, "_t"),
                    (flags.order == Order::Acquire, "_acquire"),
                    (flags.order == Order::Release, "_release"),
                    (flags.is_causal, "_causal"),
                ],
            ),
        }
    }
}

fn suffixes(f: &mut Formatter<'_>, all: &[(bool, &str)]) -> fmt::Result {
    all.iter().filter(|(is_set, _)| *is_set).try_for_each(|(_, suffix)| f.write_str(suffix))
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_operand(self, Role::Bits, f)
    }
}

fn write_operand(operand: &Operand, role: Role, f: &mut Formatter<'_>) -> fmt::Result {
    let bar = if operand.absolute { "|" } else { "" };
    let element = operand.element.clone().zip(operand.slot()).map_or_else(String::new, |(index, slot)| {
        Index { offset: index.offset.wrapping_add(slot.first_index()), ..index }.to_string()
    });
    write!(f, "{}{bar}", if operand.negate { "-" } else { "" })?;
    match &operand.register {
        Register::Null => f.write_str("null"),
        Register::Immediate(words) => {
            write!(f, "l({})", words.iter().map(|&word| literal::print(word, role)).collect::<Vec<_>>().join(", "))
        }
        Register::Temp(number) => write!(f, "r{number}"),
        Register::IndexableTemp(number, index) => write!(f, "x{number}{index}"),
        Register::Constants(slot, index) => write!(f, "c{slot}{element}{index}"),
        Register::ImmediateConstants(index) => write!(f, "icb{index}"),
        Register::System(value) => f.write_str(value.register_name().unwrap_or_default()),
        Register::Input(name, indices) | Register::Output(name, indices) => match &indices[..] {
            [Index { offset, relative: None }] => write!(f, "{name}{offset}"),
            _ => f.write_str(name).and_then(|()| indices.iter().try_for_each(|index| index.fmt(f))),
        },
        Register::View(slot) => write!(f, "{slot}{element}"),
        Register::Label(number) => write!(f, "label{number}"),
        Register::Stream(number) => write!(f, "m{number}"),
        Register::Name(name) => f.write_str(name),
    }?;
    let letters: String = operand.components.as_slice().iter().map(|&at| ['x', 'y', 'z', 'w'][at as usize]).collect();
    write!(f, "{}{letters}{bar}", if letters.is_empty() { "" } else { "." })
}

impl Display for Index {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.relative {
            Some(register) => write!(f, "[{register} + {}]", self.offset as i32),
            None => write!(f, "[{}]", self.offset),
        }
    }
}
