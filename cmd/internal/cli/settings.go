package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/config"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
)

// useSettings gives a command the flags of the named settings and of the limits
// that every command has, or of all settings if none is named.
func (a *app) useSettings(cmd *cobra.Command, keys ...string) {
	if len(keys) > 0 {
		keys = append(keys[:len(keys):len(keys)], "timeout", "threads", "seed")
	}
	cmd.Flags().SortFlags = false
	a.settings.Flags(cmd.Flags(), keys...)
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error { return a.fillIn(cmd.Flags()) }
	for key, choices := range job.Choices() {
		if cmd.Flags().Lookup(key) != nil {
			// This fails only for a flag that is absent or has a completion already.
			_ = cmd.RegisterFlagCompletionFunc(key, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
		}
	}
}

// variable returns the name of the environment variable for a setting.
func variable(key string) string {
	return "CTOP_" + strings.ToUpper(strings.ReplaceAll(key, "-", "_"))
}

// fillIn takes each setting that no flag gave from the environment or, failing
// that, from the config file.
func (a *app) fillIn(flags *pflag.FlagSet) error {
	if !flags.Changed("config") {
		a.config = os.Getenv(variable("config"))
	}
	if a.config != "" {
		f, err := config.Load(a.config)
		if err != nil {
			return err
		}
		if err := a.applyTable(f, f.Root, flags); err != nil {
			return err
		}
	}
	for _, key := range append(job.Keys(), "json", "quiet") {
		text := os.Getenv(variable(key))
		if text == "" || flags.Changed(key) {
			continue
		}
		set := a.settings.Set
		if a.outputSwitch(key) != nil {
			set = a.setSwitch
		}
		if err := set(key, text); err != nil {
			return usageError{fmt.Errorf("%s: %w", variable(key), err)}
		}
	}
	return nil
}

// applyTable also reads the settings of a batch config, so that one of its
// inputs can be tried alone.
func (a *app) applyTable(f *config.File, table config.Value, flags *pflag.FlagSet) error {
	for _, key := range table.Keys() {
		value := table.Table[key]
		var err error
		switch {
		case key == "defaults" || key == "jobs" || key == "slurm" || key == "workers":
		case flags.Changed(key):
			overridden := a.settings
			if a.outputSwitch(key) == nil {
				err = overridden.SetFrom(f, key, value)
			}
		case a.outputSwitch(key) != nil:
			if err = a.setSwitch(key, value.Scalar); err != nil {
				err = f.Errorf(key, "%v", err)
			}
		default:
			err = a.settings.SetFrom(f, key, value)
		}
		if err != nil {
			return err
		}
	}
	if defaults, ok := table.Table["defaults"]; ok {
		return a.applyTable(f, defaults, flags)
	}
	return nil
}

// outputSwitch returns nil unless key is a switch of the terminal's output.
func (a *app) outputSwitch(key string) *bool {
	switch key {
	case "json":
		return &a.json
	case "quiet":
		return &a.quiet
	}
	return nil
}

func (a *app) setSwitch(key, text string) (err error) {
	if *a.outputSwitch(key), err = job.ParseBool(text); err != nil {
		return fmt.Errorf("invalid value %q for %s: %w", text, key, err)
	}
	return nil
}

// suggestFlag adds the flag that was probably meant to the error for an unknown one.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	var known []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { known = append(known, f.Name) })
	if meant := config.Closest(unknown.GetSpecifiedName(), known); meant != "" {
		return fmt.Errorf("%w; did you mean --%s?", err, meant)
	}
	return err
}
