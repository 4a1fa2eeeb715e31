package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cluster"
)

// natsFlags say how to reach a NATS server. Passwords and tokens have no flag, since anybody can list a command line.
type natsFlags struct{ cluster.Access }

// natsFile is a flag --nats-NAME, which the variable NATS_NAME stands in for as it does with the nats tool.
type natsFile struct {
	name, help string
	path       *string
}

func (n natsFile) variable() string { return "NATS_" + strings.ToUpper(n.name) }

func (f *natsFlags) files() []natsFile {
	return []natsFile{
		{"creds", "a NATS credentials `file`", &f.Credentials},
		{"nkey", "a `file` with an NKey seed", &f.NKey},
		{"ca", "a `file` with the authority that signed the server's certificate", &f.CA},
		{"cert", "a `file` with a client certificate", &f.Certificate},
		{"key", "a `file` with the client certificate's key", &f.Key},
	}
}

func (f *natsFlags) register(cmd *cobra.Command, help string) {
	cmd.Flags().StringVar(&f.URL, "nats", "", help)
	for _, file := range f.files() {
		cmd.Flags().StringVar(file.path, "nats-"+file.name, "", fmt.Sprintf("%s (or %s)", file.help, file.variable()))
	}
}

func (f *natsFlags) check(cmd *cobra.Command) error {
	if f.URL != "" {
		return nil
	}
	if cmd.Flags().Changed("nats") {
		return errors.New("--nats needs a URL such as nats://HOST:4222")
	}
	for _, file := range f.files() {
		if *file.path != "" {
			return fmt.Errorf("--nats-%s needs --nats", file.name)
		}
	}
	return nil
}

// access fills in from the environment what the flags leave open.
func (f *natsFlags) access() cluster.Access {
	for _, file := range f.files() {
		*file.path = cmp.Or(*file.path, os.Getenv(file.variable()))
	}
	f.User = os.Getenv("NATS_USER")
	f.Password = os.Getenv("NATS_PASSWORD")
	f.Token = os.Getenv("NATS_TOKEN")
	return f.Access
}
