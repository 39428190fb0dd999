// Package snapshot keeps, stores and compares the state of a world.
//
//   - To roll back: a [Checkpoint], or a [Ring] of the latest. [Changes] tells a
//     renderer which entities differ afterwards.
//   - To save: [Save] to a path, or [Write] to a stream. A definition's Load makes
//     an instance from the result; [ReadInto] fills a world that exists.
//   - To keep old saves loading: a [Migration] for each version that renames,
//     drops or converts something.
//   - To look inside without the simulation's code: [Open], [Read], [ReadHeader].
//   - To find what differs, down to the entity and field: [Diff].
//
// docs/saves.md is the guide, and docs/snapshot-format.md specifies the file.
package snapshot
