# A head, which holds the dispatcher and the results, and nodes for the workers. run.sh sets the variables.
x-member: &member
  image: ${IMAGE:-tlbo-mpi}
  init: true
  entrypoint: [cluster]
  working_dir: /input
  networks: [mpi]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  shm_size: 1gb # Open MPI's ranks on one node talk through /dev/shm

x-input: &input
  type: bind
  source: ${INPUT:?set INPUT to the folder of the problem's files}
  target: /input
  read_only: true

services:
  head:
    <<: *member
    command: [head]
    volumes:
      - *input
      - public-keys:/public-keys
      - type: bind
        source: ${RESULTS:?set RESULTS to the folder for the results}
        target: /results
  node:
    <<: *member
    command: [node]
    volumes:
      - *input
      - public-keys:/public-keys

networks:
  mpi:
    internal: true

volumes:
  public-keys:
