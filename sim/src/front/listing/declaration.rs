//! Reads the `dcl_` lines.

use super::cursor::Cursor;
use super::instruction::not_executed;
use super::{Reader, literal};
use crate::error::{Error, Result};
use crate::sm5::{
    Class, Detail, Dimension, Format, IndexableTemp, Layout, Opcode, Register, Resource, Role, Slot, Stage,
    SystemInput, SystemValue, UNBOUNDED,
};

/// Declarations that only fixed-function hardware needs.
const WITHOUT_EFFECT: &[&str] = &[
    "hs_decls",
    "dcl_globalflags",
    "dcl_input",
    "dcl_input_ps",
    "dcl_output",
    "dcl_output_siv",
    "dcl_output_sgv",
    "dcl_indexrange",
    "dcl_stream",
    "dcl_inputprimitive",
    "dcl_outputtopology",
    "dcl_maxout",
    "dcl_input_control_point_count",
    "dcl_tessellator_domain",
    "dcl_tessellator_partitioning",
    "dcl_tessellator_output_primitive",
    "dcl_hs_max_tessfactor",
];

const COMMON: &[&str] = &[
    "dcl_temps",
    "dcl_thread_group",
    "dcl_indexableTemp",
    "dcl_constantbuffer",
    "dcl_immediateConstantBuffer",
    "dcl_uav_raw",
    "dcl_uav_structured",
    "dcl_uav_typed_buffer",
    "dcl_resource_raw",
    "dcl_resource_structured",
    "dcl_tgsm_raw",
    "dcl_tgsm_structured",
    "dcl_input",
];

impl Reader {
    pub(super) fn declaration(&mut self, name: &str, cursor: &mut Cursor<'_>) -> Result<()> {
        match name {
            "dcl_temps" => {
                self.declares_temps = true;
                self.program.temps = self.program.temps.max(cursor.count()?);
            }
            "dcl_thread_group" => {
                let size = [cursor.count()?, cursor.count_after_comma()?, cursor.count_after_comma()?];
                self.program.thread_group = Some((size, self.at));
            }
            "dcl_wave_size" => {
                let (least, most) = (cursor.count()?, cursor.count_after_comma()?);
                if !(least.is_power_of_two() && most.is_power_of_two() && (4..=most.min(64)).contains(&least)) {
                    return Err(
                        Error::new("a wave's size is a power of two from 4 to 64").help("give the least and the most")
                    );
                }
                self.program.wave_sizes = Some((least, most));
            }
            "dcl_indexabletemp" => self.indexable_temp(cursor)?,
            "dcl_immediateconstantbuffer" => {
                if cursor.rest().split(['{', '}', ',']).any(|text| literal::may_be_rounded(text.trim())) {
                    let warning = Error::new(
                        "fxc rounded this table to six decimals when it printed it, so its bits may be wrong",
                    );
                    self.warn(warning.help("use the DXBC, or a listing made with /Lx"));
                }
                self.program.immediate_constants = immediate_constants(cursor)?;
            }
            "dcl_input_sgv" | "dcl_input_siv" | "dcl_input_ps_sgv" | "dcl_input_ps_siv" => self.system_input(cursor)?,
            "dcl_gsinstances" | "dcl_output_control_point_count" => {
                self.program.invocations_per_primitive = instances(cursor)?;
            }
            "dcl_hs_fork_phase_instance_count" | "dcl_hs_join_phase_instance_count" => {
                let phase =
                    self.program.instructions.last_mut().filter(|last| last.opcode == Opcode::PatchConstantPhase);
                let phase = phase.ok_or_else(|| Error::new(format!("`{name}` must follow the start of its phase")))?;
                phase.detail = Detail::Instances(instances(cursor)?);
            }
            _ if WITHOUT_EFFECT.contains(&name) => drop(cursor.skip_rest()),
            _ if Opcode::refused_kind(name).is_some() => return Err(not_executed(name)),
            _ => {
                let resource = self.resource(name, cursor)?;
                self.program.resources.push(resource);
            }
        }
        Ok(())
    }

    fn indexable_temp(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let Register::IndexableTemp(number, length) = self.operand(cursor, Role::Bits)?.register else {
            return Err(Error::new("expected an indexable temporary").help("write `dcl_indexableTemp x0[8], 4`"));
        };
        let components = if cursor.eat(',') { cursor.count()? } else { 4 };
        // Each phase of a hull shader declares its own, and they can share the longest.
        match self.program.indexable_temps.iter_mut().find(|array| array.number == number) {
            Some(array) => array.length = array.length.max(length.offset),
            None => self.program.indexable_temps.push(IndexableTemp { number, length: length.offset, components }),
        }
        Ok(())
    }

    fn system_input(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        const INTERPOLATIONS: [&str; 5] = ["constant", "linear", "noperspective", "centroid", "sample"];
        while INTERPOLATIONS.iter().any(|mode| cursor.rest().starts_with(mode)) {
            cursor.word();
        }
        let input = self.operand(cursor, Role::Bits)?;
        cursor.expect(',')?;
        let name = cursor.word();
        let value = SystemValue::DECLARED.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.2);
        // Elsewhere than in a pixel shader, a position is an ordinary output of the stage before.
        let value = value.filter(|&value| value != SystemValue::Position || self.program.profile.stage == Stage::Pixel);
        if let (Some(value), Register::Input("v", indices)) = (value, &input.register)
            && let [index] = &indices[..]
        {
            let inputs = input.written().map(|component| SystemInput { register: index.offset, component, value });
            self.program.system_inputs.extend(inputs);
        }
        Ok(())
    }

    fn resource(&mut self, name: &str, cursor: &mut Cursor<'_>) -> Result<Resource> {
        let unknown = || Error::new(format!("unknown declaration `{name}`")).suggest(name, COMMON);
        let words: Vec<&str> =
            name.split('_').skip(1).filter(|word| !["glc", "opc", "rov", "typed"].contains(word)).collect();
        let (class, kind) = match words[..] {
            ["constantbuffer"] => (Class::Constants, ""),
            ["sampler"] => (Class::Sampler, ""),
            ["resource", kind] => (Class::ReadOnly, kind),
            ["uav", kind] => (Class::Uav, kind),
            ["tgsm", kind @ ("raw" | "structured")] => (Class::Shared, kind),
            _ => return Err(unknown()),
        };
        let typed = match kind {
            "" | "raw" | "structured" => None,
            _ => Some(typed_layout(Dimension::from_word(kind).ok_or_else(unknown)?, cursor)?),
        };
        let identifier = slot(class, cursor)?;
        let is_range = cursor.rest().starts_with('[') && cursor.rest().contains(':');
        let (number, elements) = if is_range { range(cursor)? } else { (identifier.number, None) };

        let mut bytes = 0;
        let layout = match (class, kind) {
            (Class::Constants, _) => {
                cursor.expect('[')?;
                bytes = cursor.count()?.saturating_mul(16);
                cursor.expect(']')?;
                Layout::Constants
            }
            (Class::Sampler, _) => Layout::Sampler { compares: cursor.rest().contains("mode_comparison") },
            (_, "structured") => Layout::Structured { stride: cursor.count_after_comma()? },
            _ => typed.unwrap_or(Layout::Raw),
        };
        if class == Class::Shared {
            let unit = if let Layout::Structured { stride } = layout { stride } else { 1 };
            bytes = cursor.count_after_comma()?.saturating_mul(unit);
        }
        let mut slot = if identifier.space == Slot::HEAP { identifier } else { Slot { number, ..identifier } };
        while cursor.eat(',') {
            if cursor.word() == "space" && cursor.eat('=') {
                slot.space = cursor.count()?;
            }
        }
        if is_range {
            self.ranges.push((identifier, self.program.resources.len()));
        }
        let (coherent, is_ordered) = (name.contains("_glc"), name.contains("_rov"));
        Ok(Resource { coherent, is_ordered, elements, bytes, ..Resource::new(slot, layout, self.at) })
    }
}

fn instances(cursor: &mut Cursor<'_>) -> Result<u32> {
    match cursor.count()? {
        count @ 0..=32 => Ok(count.max(1)),
        count => Err(Error::new(format!("{count} is too many")).help("the most is 32")),
    }
}

fn slot(class: Class, cursor: &mut Cursor<'_>) -> Result<Slot> {
    let register = cursor.word();
    Slot::parse(register).filter(|slot| slot.class == class).ok_or_else(|| {
        let example = Slot { class, space: 0, number: 0 };
        Error::new(format!("`{register}` cannot be declared by this line"))
            .help(format!("use a register such as {example}"))
    })
}

/// Reads Shader Model 5.1's `[3:7]` or `[3:*]`, as the first register and the length of an array.
fn range(cursor: &mut Cursor<'_>) -> Result<(u32, Option<u32>)> {
    cursor.expect('[')?;
    let first = cursor.count()?;
    cursor.expect(':')?;
    let last = if cursor.eat('*') { UNBOUNDED } else { cursor.count()? };
    cursor.expect(']')?;
    Ok((first, Resource::elements_between(first, last)))
}

fn typed_layout(dimension: Dimension, cursor: &mut Cursor<'_>) -> Result<Layout> {
    cursor.expect('(')?;
    let mut inside = cursor.until(')')?;
    // A multisampled texture has its sample count first.
    if cursor.eat('(') {
        inside = cursor.until(')')?;
    }
    let word = inside.split(',').next().unwrap_or_default().trim().to_ascii_lowercase();
    let format = Format::from_word(if word == "int" { "sint" } else { &word }).ok_or_else(|| {
        Error::new(format!("the format `{word}` is not supported")).suggest(&word, Format::ALL.iter().map(|f| f.word()))
    })?;
    Ok(Layout::Typed { dimension, format, components: 1 })
}

fn immediate_constants(cursor: &mut Cursor<'_>) -> Result<Vec<[u32; 4]>> {
    let body = cursor.skip_rest();
    let texts = body.split(['{', '}', ',']).filter(|text| !text.trim().is_empty());
    let words = texts.map(|text| literal::parse(text, false)).collect::<Result<Vec<_>>>()?;
    match words.as_chunks() {
        (rows, []) if body.matches('{').count() == body.matches('}').count() => Ok(rows.to_vec()),
        _ => Err(Error::new("the immediate constants must come in rows of four")
            .help("write them as { { 1, 2, 3, 4 }, { 5, 6, 7, 8 } }")),
    }
}
