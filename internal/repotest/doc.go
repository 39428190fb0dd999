// Package repotest holds the tests of the repository as a whole: its layout and
// its manual.
package repotest
