// Package guide holds the programs of docs/guide.md, as runnable examples.
package guide
