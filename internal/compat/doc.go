// Package compat holds files written by each release's formats, with the test
// that they still open, verify and run on. Never rewrite a file here, and never
// change the definition that made it: add new ones beside them.
package compat
