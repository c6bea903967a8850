#!/bin/bash
# Runs inside the containers, as `cluster`. Each makes its own SSH key when it starts, and only the
# public halves meet, in a volume.
#   cluster head                     the head's main process
#   cluster node                     a node's main process
#   cluster run NODES RANKS ARGS...  on the head: tlbo-mpi ARGS, with RANKS workers on each of NODES nodes
#   cluster stop                     on the head: make that job save and stop
set -euo pipefail

readonly public=/public-keys key=$HOME/.ssh/key pid_file=/tmp/mpirun.pid
readonly port=2222 patience=60

make_key() {
	rm -rf "$HOME/.ssh"
	mkdir -m 700 "$HOME/.ssh"
	ssh-keygen -q -t ed25519 -N '' -f "$key"
}

start_head() {
	make_key
	cat >"$HOME/.ssh/config" <<-EOF
		Port $port
		IdentityFile $key
		BatchMode yes
		StrictHostKeyChecking yes
		ConnectTimeout 10
		ServerAliveInterval 10
	EOF
	cp "$key.pub" "$public/head"
	exec sleep infinity
}

start_node() {
	make_key
	# Addresses may change at a restart, so a node's key holds for any of them.
	echo "* $(<"$key.pub")" >"$public/node-$HOSTNAME"
	exec /usr/sbin/sshd -D -e -f /dev/null -p "$port" -h "$key" -o "AuthorizedKeysFile=$public/head" \
		-o PasswordAuthentication=no -o KbdInteractiveAuthentication=no -o DisableForwarding=yes -o PidFile=none
}

# Docker's name server gives the address of each running container of the service.
ready_nodes() {
	local address
	[[ -e $public/head ]] && cat "$public"/node-* >"$HOME/.ssh/known_hosts" || return 0
	for address in $(getent ahostsv4 node | awk '$2 == "STREAM" { print $1 }' | sort -V); do
		if ssh -n "$address" true; then echo "$address"; fi
	done
}

run() {
	local wanted=$1 ranks=$2 nodes=() hosts=$HOSTNAME:1 node
	shift 2
	while mapfile -t nodes < <(ready_nodes 2>/tmp/ssh.log) && ((${#nodes[@]} < wanted)); do
		if ((SECONDS > patience)); then
			echo "cluster: only ${#nodes[@]} of $wanted nodes answer after $patience s" | cat - /tmp/ssh.log >&2
			exit 1
		fi
		sleep 0.2
	done
	for node in "${nodes[@]:0:wanted}"; do hosts+=,$node:$ranks; done
	echo $$ >"$pid_file"
	# Nodes have no key to log in to each other, and containers may not read another process's memory.
	exec mpirun --host "$hosts" -np $((1 + wanted * ranks)) --bind-to none \
		--mca plm_rsh_no_tree_spawn 1 --mca btl_vader_single_copy_mechanism none tlbo-mpi "$@"
}

case ${1:-} in
head) start_head ;;
node) start_node ;;
run) run "${@:2}" ;;
stop) [[ -e $pid_file ]] && kill -USR1 "$(<"$pid_file")" ;;
*)
	echo "usage: cluster head | node | run NODES RANKS ARGS... | stop" >&2
	exit 2
	;;
esac
