// Package farm spreads the slow trades of a run over other machines, through a NATS JetStream work queue.
//
// JetStream holds the tasks, gives each to one worker, and gives it to another if that one falls silent.
// The submitter prices from the other end of its list, and in the end takes back whatever no worker is
// at. So a run finishes whatever becomes of the workers or the server.
//
// A task names a subject for its answer, on which its worker also says each second that it is still at it.
// If nobody listens there, the task has been withdrawn or its submitter is dead, and the worker drops it.
package farm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"deskpricer/internal/runs/version"
)

// Config is how to reach the server.
type Config struct {
	URL       string // or several, between commas
	Token     string
	Creds     string // the path of a credentials file
	CA        string // that of the PEM file of an authority to trust
	Cert, Key string // those of the client's certificate

	code    string        // see version.Code
	ackWait time.Duration // of silence, after which a task goes to another worker
	perform func(context.Context, *work) (outcome, error)
}

// The names on the server.
const (
	streamName    = "DESKPRICER"
	taskPrefix    = "deskpricer.tasks."   // then the code and the run
	answerPrefix  = "deskpricer.answers." // then the run and the task
	buildsSubject = "deskpricer.builds"   // where a submitter names its build, so that others' workers can say why they idle
)

const (
	// mostDeliveries is how many workers a task may outlive.
	mostDeliveries = 3
	// taskLife is how long the server keeps a task.
	taskLife = 5 * time.Minute
	// patience is how long the server may take to answer.
	patience = 3 * time.Second
)

// A Farm is a server, and whatever workers it has. It holds no connection between runs.
type Farm struct {
	Config
	hosts string // the URL without any credentials, for messages
}

// New checks the configuration, and connects to nothing.
func New(c Config) (*Farm, error) {
	c.code = cmp.Or(c.code, version.Code())
	c.ackWait = cmp.Or(c.ackWait, 5*time.Second)
	if c.perform == nil {
		c.perform = perform
	}
	if c.code == "" {
		return nil, errors.New("this program cannot read its own build id, so it could not tell which workers match it")
	}
	hosts, err := hostsOf(c.URL)
	if err != nil {
		return nil, err
	}
	if (c.Cert == "") != (c.Key == "") {
		return nil, errors.New("set both NATS_CERT and NATS_KEY")
	}
	options := nats.GetDefaultOptions()
	for _, option := range c.credentials() {
		if err := option(&options); err != nil {
			return nil, fmt.Errorf("the credentials for NATS: %w", err)
		}
	}
	return &Farm{Config: c, hosts: hosts}, nil
}

// hostsOf never quotes the list, which may hold a password.
func hostsOf(list string) (string, error) {
	var hosts []string
	for address := range strings.SplitSeq(list, ",") {
		if !strings.Contains(address, "://") {
			address = "nats://" + strings.TrimSpace(address)
		}
		u, err := url.Parse(strings.TrimSpace(address))
		if err != nil || u.Hostname() == "" || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme) || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
			return "", errors.New("--nats is not the address of a server; enter one such as nats://10.0.0.5:4222, and a token in NATS_TOKEN")
		}
		hosts = append(hosts, u.Host)
	}
	return strings.Join(hosts, ","), nil
}

func (c *Config) credentials() (options []nats.Option) {
	if c.Token != "" {
		options = append(options, nats.Token(c.Token))
	}
	if c.Creds != "" {
		options = append(options, nats.UserCredentials(c.Creds))
	}
	if c.CA != "" {
		options = append(options, nats.RootCAs(c.CA))
	}
	if c.Cert != "" {
		options = append(options, nats.ClientCert(c.Cert, c.Key))
	}
	return options
}

// A link is one connection.
type link struct {
	*nats.Conn
	jet jetstream.JetStream
}

func (f *Farm) connect(name string, options ...nats.Option) (*link, error) {
	options = append(options, nats.Name("deskpricer "+name), nats.FlusherTimeout(patience))
	conn, err := nats.Connect(f.URL, append(options, f.credentials()...)...)
	if err != nil {
		return nil, err
	}
	jet, err := jetstream.New(conn, jetstream.WithDefaultTimeout(patience))
	if err != nil {
		conn.Close()
		return nil, err
	}
	return &link{Conn: conn, jet: jet}, nil
}

// stream makes the work queue, unless it is there. One that is there is left as its owner has set it up.
func (l *link) stream(ctx context.Context) (jetstream.Stream, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	stream, err := l.jet.Stream(ctx, streamName)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = l.jet.CreateStream(ctx, jetstream.StreamConfig{
			Name: streamName, Subjects: []string{taskPrefix + ">"}, Retention: jetstream.WorkQueuePolicy, MaxAge: taskLife,
		})
	}
	if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
		err = errors.New("it has no JetStream; start it with nats-server -js")
	}
	return stream, err
}

// beat is how often a worker says that it is still at a task.
func (f *Farm) beat() time.Duration { return f.ackWait / 5 }
