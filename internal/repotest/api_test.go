package repotest

import (
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"
)

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }

// importable returns the packages that a user can import.
func importable(t *testing.T) []*packages.Package {
	all, err := packages.Load(&packages.Config{Dir: root, Mode: packages.NeedName | packages.NeedFiles | packages.NeedTypes}, "./...")
	require.NoError(t, err)
	require.Zero(t, packages.PrintErrors(all))
	all = slices.DeleteFunc(all, func(p *packages.Package) bool {
		return p.Name == "main" || isInternal(p.PkgPath) || strings.Contains(p.PkgPath, "node_modules")
	})
	require.NotEmpty(t, all)
	return all
}

// hidden returns the types that t shows and a user cannot name. It does not look
// inside a named type.
func hidden(t types.Type) (names []string) {
	var parts []types.Type
	switch t := t.(type) {
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		if obj := t.Obj(); obj.Pkg() != nil && (!obj.Exported() || isInternal(obj.Pkg().Path())) {
			return []string{obj.Pkg().Path() + "." + obj.Name()}
		}
		parts = slices.Collect(t.TypeArgs().Types())
	case *types.Map:
		parts = []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		parts = []types.Type{t.Elem()}
	case *types.Signature:
		for _, v := range slices.AppendSeq(slices.Collect(t.Params().Variables()), t.Results().Variables()) {
			parts = append(parts, v.Type())
		}
		for p := range t.TypeParams().TypeParams() {
			parts = append(parts, p.Constraint())
		}
	case *types.Struct:
		for f := range t.Fields() {
			if f.Exported() {
				parts = append(parts, f.Type())
			}
		}
	}
	for _, part := range parts {
		names = append(names, hidden(part)...)
	}
	return names
}

func TestTheAPIShowsOnlyTypesThatAUserCanName(t *testing.T) {
	for _, p := range importable(t) {
		for _, name := range p.Types.Scope().Names() {
			obj := p.Types.Scope().Lookup(name)
			if !obj.Exported() {
				continue
			}
			if _, isType := obj.(*types.TypeName); !isType {
				assert.Empty(t, hidden(obj.Type()), obj)
				continue
			}
			assert.Empty(t, slices.Concat(hidden(types.Unalias(obj.Type())), hidden(obj.Type().Underlying())), obj)
			for _, receiver := range []types.Type{obj.Type(), types.NewPointer(obj.Type())} {
				for method := range types.NewMethodSet(receiver).Methods() {
					if method.Obj().Exported() {
						assert.Empty(t, hidden(method.Type()), method)
					}
				}
			}
		}
	}
}

func TestEveryLibraryPackageHasAnExample(t *testing.T) {
	for _, p := range importable(t) {
		if folder, _ := top(p.PkgPath); folder == "examples" {
			continue
		}
		tests, err := filepath.Glob(filepath.Join(p.Dir, "*_test.go"))
		require.NoError(t, err)
		found := slices.ContainsFunc(tests, func(path string) bool { return strings.Contains(read(t, path), "\nfunc Example") })
		assert.True(t, found, p.PkgPath)
	}
}
