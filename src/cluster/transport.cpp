#include "tollsweep/cluster/transport.hpp"

#include <unistd.h>

#include <algorithm>
#include <boost/mpi/communicator.hpp>
#include <boost/mpi/environment.hpp>
#include <boost/mpi/exception.hpp>
#include <climits>
#include <list>

#include "tollsweep/base/stopwatch.hpp"
#include "tollsweep/base/ticker.hpp"

namespace tollsweep {
namespace {

namespace mpi = boost::mpi;

constexpr double kLongestGap = 0.25;  // The most silence that one call to `receive` can add.
constexpr double kFinalizeSeconds = 10;

struct Transfer {
  Message message;  // Its source is the peer, whichever way it goes.
  mpi::request request = {};
  bool arrived = false;
  std::shared_ptr<const std::string> outgoing = {};
};

struct Peer {
  double heard_at = 0;
  bool forgotten = false;
  bool failed = false;
};

}  // namespace

struct Transport::State {
  // Some transports, such as UCX, report a dead peer as an error. Returns whether `call` succeeded.
  bool reach(int peer, auto call) {
    try {
      call();
      return true;
    } catch (const mpi::exception&) {
      peers.at(peer).failed = true;
      return false;
    }
  }

  void post(int to, MessageKind kind, std::shared_ptr<const std::string> bytes) {
    if (bytes->size() > INT_MAX) throw std::length_error("a message exceeds MPI's limit of 2 GB");
    Transfer transfer{.message = {to, kind, {}}, .outgoing = std::move(bytes)};
    const std::string& buffer = *transfer.outgoing;
    if (reach(to, [&] {
          transfer.request = world.isend(to, static_cast<int>(kind), buffer.data(),
                                         static_cast<int>(buffer.size()));
        })) {
      sending.push_back(std::move(transfer));
    }
  }

  // Whether it has arrived. That of a failed peer never does, and waits to be forgotten.
  bool test(Transfer& transfer) {
    const int peer = transfer.message.source;
    if (!transfer.arrived && !peers[peer].failed)
      reach(peer, [&] { transfer.arrived = transfer.request.test().has_value(); });
    return transfer.arrived;
  }

  void complete_sends() {
    sending.remove_if([&](Transfer& transfer) { return test(transfer); });
  }

  // A probe that fails names no peer, so the dead one's silence must give it away.
  boost::optional<mpi::status> probe() {
    try {
      return world.iprobe();
    } catch (const mpi::exception&) {
      return {};
    }
  }

  void beat() {
    const std::scoped_lock lock(mutex);
    for (int peer = 0; peer < std::ssize(peers); ++peer) {
      if (peer != rank && !peers[peer].forgotten && !peers[peer].failed) {
        post(peer, MessageKind::kHeartbeat, std::make_shared<std::string>());
      }
    }
    complete_sends();
  }

  // The first probe may only move a message into view.
  void begin_receives() {
    for (int misses = 0; misses < 2;) {
      const auto status = probe();
      if (!status) {
        ++misses;
        continue;
      }
      const int length = status->count<char>().value_or(0);
      Transfer& transfer = receiving.emplace_back(Transfer{
          {status->source(), static_cast<MessageKind>(status->tag()), std::string(length, '\0')}});
      const bool begun = reach(status->source(), [&] {
        transfer.request =
            world.irecv(status->source(), status->tag(), transfer.message.bytes.data(), length);
      });
      if (!begun) {
        receiving.pop_back();
        return;
      }
      peers.at(status->source()).heard_at = clock;
    }
  }

  std::optional<Message> take_arrival() {
    std::vector<int> held_up;
    for (auto next = receiving.begin(); next != receiving.end();) {
      const auto transfer = next++;
      const int source = transfer->message.source;
      if (!test(*transfer)) held_up.push_back(source);
      if (std::ranges::count(held_up, source) > 0) continue;
      Message message = std::move(transfer->message);
      receiving.erase(transfer);
      if (message.kind != MessageKind::kHeartbeat) return message;
    }
    return std::nullopt;
  }

  std::optional<mpi::environment> environment{std::in_place, mpi::threading::serialized, false};
  mpi::communicator world;
  int rank = world.rank();
  int size = world.size();
  double timeout = 0;
  mutable std::mutex mutex;
  std::vector<Peer> peers = std::vector<Peer>(rank == 0 ? size : 1);
  std::list<Transfer> sending;
  std::list<Transfer> receiving;
  std::list<Transfer> abandoned;  // MPI may still use their buffers.
  double clock = 0;
  Stopwatch since_receive;
  std::jthread heartbeat;
};

Transport::Transport(double timeout) {
  // Without this, Open MPI's last barrier can wait for ever on a rank that has died.
  setenv("OMPI_MCA_async_mpi_finalize", "1", 0);
  state_ = std::make_unique<State>();
  if (mpi::environment::thread_level() < mpi::threading::serialized) {
    throw std::runtime_error("this MPI lacks MPI_THREAD_SERIALIZED, which tollsweep needs");
  }
  state_->timeout = timeout;
  state_->heartbeat =
      start_ticker(std::min(timeout / 5, 5.0), [state = state_.get()] { state->beat(); });
}

Transport::~Transport() = default;

int Transport::rank() const { return state_->rank; }
int Transport::size() const { return state_->size; }

void Transport::send(int to, MessageKind kind, std::string bytes) {
  send(to, kind, std::make_shared<const std::string>(std::move(bytes)));
}

void Transport::send(int to, MessageKind kind, std::shared_ptr<const std::string> bytes) {
  const std::scoped_lock lock(state_->mutex);
  state_->post(to, kind, std::move(bytes));
}

std::optional<Message> Transport::receive() {
  const std::scoped_lock lock(state_->mutex);
  state_->clock += std::min(state_->since_receive.seconds(), kLongestGap);
  state_->since_receive.restart();
  if (auto message = state_->take_arrival()) return message;
  state_->complete_sends();
  state_->begin_receives();
  return state_->take_arrival();
}

bool Transport::timed_out(int peer) const {
  const std::scoped_lock lock(state_->mutex);
  return state_->peers[peer].failed ||
         state_->clock - state_->peers[peer].heard_at > state_->timeout;
}

void Transport::forget(int peer) {
  const std::scoped_lock lock(state_->mutex);
  state_->peers[peer].forgotten = true;
  for (std::list<Transfer>* list : {&state_->sending, &state_->receiving}) {
    for (auto next = list->begin(); next != list->end();) {
      const auto transfer = next++;
      if (transfer->message.source == peer) {
        state_->abandoned.splice(state_->abandoned.end(), *list, transfer);
      }
    }
  }
}

bool Transport::transferring() const {
  const std::scoped_lock lock(state_->mutex);
  const auto live = [&](const Transfer& transfer) {
    return !state_->peers[transfer.message.source].forgotten;
  };
  return std::ranges::any_of(state_->sending, live) || std::ranges::any_of(state_->receiving, live);
}

void Transport::finalize(int status) {
  state_->heartbeat = {};
  const std::jthread watchdog = start_ticker(kFinalizeSeconds, [status] { _exit(status); });
  state_->environment.reset();
}

void Transport::abort(int status) {
  state_->heartbeat = {};
  const std::jthread watchdog = start_ticker(kFinalizeSeconds, [status] { _exit(status); });
  mpi::environment::abort(status);
  _exit(status);
}

}  // namespace tollsweep
