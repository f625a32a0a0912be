//! Entities by number, which is how hardware addresses its parts.
//!
//! The entities of one kind have the same components and are spawned in order, so they fill one table of the ECS, and a
//! part's number is its row there. To index that table costs nothing, where to look up an entity costs a tenth as much
//! as to serve a request.

use bevy_ecs::change_detection::ContiguousMut;
use bevy_ecs::component::Mutable;
use bevy_ecs::prelude::*;

const IN_A_TABLE: &str = "components are stored in tables";

pub fn by_number<'a, T: Component<Mutability = Mutable>>(query: &'a mut Query<'_, '_, &mut T>) -> &'a mut [T] {
    let mut tables = query.contiguous_iter_mut().expect(IN_A_TABLE);
    tables.next().map(|table| ContiguousMut::bypass_change_detection_split(table).0).unwrap_or_default()
}

/// The same from outside a system, and only to read.
pub fn all_by_number<T: Component>(world: &World) -> &[T] {
    let Some(mut query) = world.try_query::<&T>() else { return &[] };
    query.contiguous_iter(world).expect(IN_A_TABLE).next().unwrap_or_default()
}
