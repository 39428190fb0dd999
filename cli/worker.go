package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/batch"
)

// natsFlags have the names and environment variables of the nats tool's flags.
type natsFlags struct {
	url, user, password, creds, nkey string
	tlsCert, tlsKey, tlsCA, domain   string
	tlsFirst                         bool
}

func (f *natsFlags) add(cmd *cobra.Command, urlHelp string) {
	flags := cmd.Flags()
	flags.StringVar(&f.url, "nats", "", urlHelp)
	flags.StringVar(&f.user, "user", "", "NATS user `name`, or token ($NATS_USER)")
	flags.StringVar(&f.password, "password", "", "NATS `password` ($NATS_PASSWORD)")
	flags.StringVar(&f.creds, "creds", "", "NATS credentials `file` ($NATS_CREDS)")
	flags.StringVar(&f.nkey, "nkey", "", "NATS NKey seed `file` ($NATS_NKEY)")
	flags.StringVar(&f.tlsCert, "tlscert", "", "TLS client certificate `file` ($NATS_CERT)")
	flags.StringVar(&f.tlsKey, "tlskey", "", "TLS private key `file` ($NATS_KEY)")
	flags.StringVar(&f.tlsCA, "tlsca", "", "TLS certificate authority `file` ($NATS_CA)")
	flags.BoolVar(&f.tlsFirst, "tlsfirst", false, "start TLS before the NATS server's greeting")
	flags.StringVar(&f.domain, "js-domain", "", "JetStream `domain`")
}

type workerFlags struct {
	runnerFlags
	natsFlags
	idle time.Duration
}

func (a *app) workerCommand() *cobra.Command {
	var f workerFlags
	cmd := &cobra.Command{
		Use:   "worker [SIM] --nats URL",
		Short: "Make the runs of sweeps that go through a NATS server",
		Long: "Takes runs from every sweep on a NATS server whose definition and version this program has,\n" +
			"or from those of SIM alone. Ctrl-C hands back the runs under way.\n\n" + a.simList(),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.worker(cmd.Context(), args, &f) },
	}
	cmd.Flags().SortFlags = false
	f.runnerFlags.add(cmd)
	cmd.Flags().DurationVar(&f.idle, "idle-exit", 0, "exit after this long without a run (default never)")
	f.natsFlags.add(cmd, "the NATS server's `URL` ($NATS_URL)")
	return cmd
}

func (a *app) worker(ctx context.Context, args []string, f *workerFlags) error {
	if len(args) > 0 {
		if _, err := a.find(args[0]); err != nil {
			return err
		}
	}
	if f.url = cmp.Or(f.url, os.Getenv("NATS_URL")); f.url == "" {
		return errors.New("a worker needs a server: pass --nats URL")
	}
	if f.idle < 0 {
		return fmt.Errorf("--idle-exit must not be negative, as %v is", f.idle)
	}
	if err := f.settle(); err != nil {
		return err
	}
	log := a.newSweepLog(nil)
	conn, err := f.connect(log.printf)
	if err != nil {
		return err
	}
	defer conn.Close()
	host, _ := os.Hostname() // the random part alone makes the name unique
	w := natsWorker{
		Name:  fmt.Sprintf("%s/%s/%.8s", host, runtime.GOARCH, rand.Text()),
		Slots: f.jobs, Idle: f.idle, NewRunner: a.runners(ctx, &f.runnerFlags, log.printf),
	}
	for _, def := range a.defs {
		if len(args) == 0 || def.Name == args[0] {
			w.Has = append(w.Has, batch.Identify(def))
		}
	}
	log.printf("worker %s takes %s at a time", w.Name, batch.Count(w.Slots, "run"))
	finished, err := conn.Work(ctx, w)
	log.printf("finished %s", batch.Count(finished, "run"))
	return err
}
