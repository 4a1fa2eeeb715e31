// Command release builds fsmrun's archives for every supported system, with checksums. Run it in a checkout:
//
//	go run ./cmd/fsmrun/internal/release
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	command     = "./cmd/fsmrun"
	versionName = "github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cli.release"
)

func main() {
	folder := flag.String("o", "dist", "the folder for the archives")
	flag.Parse()
	log.SetFlags(0)
	if err := release(*folder); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(folder string) error {
	version, committed, err := describeCheckout()
	if err != nil {
		return err
	}
	shared, err := sharedFiles()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, processor := range []string{"amd64", "arm64"} {
			binary, err := build(system, processor, version)
			if err != nil {
				return err
			}
			root := fmt.Sprintf("fsmrun_%s_%s_%s", version, system, processor)
			name, archive, err := pack(root, system == "windows", append(slices.Clone(shared), binary), committed)
			if err != nil {
				return err
			}
			if err := os.WriteFile(filepath.Join(folder, name), archive, 0o644); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
			fmt.Println(filepath.Join(folder, name))
		}
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums.Bytes(), 0o644)
}

// describeCheckout returns the tag or commit, marked if files have changed since, and the time of the commit.
func describeCheckout() (version string, committed time.Time, err error) {
	described, err := output(nil, "git", "describe", "--tags", "--always", "--dirty")
	if err != nil {
		return "", committed, err
	}
	date, err := output(nil, "git", "log", "-1", "--format=%cI")
	if err != nil {
		return "", committed, err
	}
	committed, err = time.Parse(time.RFC3339, strings.TrimSpace(string(date)))
	return strings.TrimSpace(string(described)), committed, err
}

func build(system, processor, version string) (binary file, err error) {
	folder, err := os.MkdirTemp("", "fsmrun-release")
	if err != nil {
		return binary, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	binary = file{name: "fsmrun", mode: 0o755}
	if system == "windows" {
		binary.name += ".exe"
	}
	path := filepath.Join(folder, binary.name)
	_, err = output([]string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + processor},
		"go", "build", "-trimpath", "-ldflags", "-s -w -X "+versionName+"="+version, "-o", path, command)
	if err == nil {
		binary.data, err = os.ReadFile(path)
	}
	return binary, err
}

func output(environment []string, name string, args ...string) ([]byte, error) {
	cmd := exec.Command(name, args...)
	cmd.Env = append(os.Environ(), environment...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmd, err)
	}
	return out, nil
}
