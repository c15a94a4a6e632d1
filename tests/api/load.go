package main

import (
	"context"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"time"
)

const compileTimeout = 10 * time.Minute

var notPublic = regexp.MustCompile(`/internal(/|$)`)

// loadPublic compiles the packages of a checkout, and returns those that another module can import.
func loadPublic(checkout string) ([]*types.Package, error) {
	ctx, cancel := context.WithTimeout(context.Background(), compileTimeout)
	defer cancel()
	const format = `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}} {{.Export}}{{end}}`
	cmd := exec.CommandContext(ctx, "go", "list", "-export", "-f", format, "./...")
	cmd.Dir = checkout
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("compile the packages of %s: %w", checkout, err)
	}
	exportFiles := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		if !notPublic.MatchString(path) {
			exportFiles[path] = file
		}
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exportFiles[path])
	})
	var packages []*types.Package
	for path := range exportFiles {
		p, err := compiled.Import(path)
		if err != nil {
			return nil, fmt.Errorf("read the API of %s: %w", path, err)
		}
		packages = append(packages, p)
	}
	return packages, nil
}
