"""Small parameters for OpenSpiel's games, as `pyspiel.load_game` reads them.

A game that has no default, such as one that wraps another, gets its only trial from here.
"""

_KUHN = "game=kuhn_poker()"
_ENDGAME = "fen=k3/4/4/KR2 w - - 0 1"
_POKER = (
    "universal_poker(betting=limit,numRanks=2,numSuits=2,numRounds=2,numBoardCards=0 1,"
    "firstPlayer=1 1,raiseSize=1 1,maxRaises=1 1,blind=1 1)"
)

_PARAMETERS = {
    "2048": "max_tile=2",
    "add_noise": f"{_KUHN},epsilon=0.1,seed=1",
    "amazons": "board_size=6",
    "antichess": "fen=8/8/8/8/8/p7/8/1R6 w - - 97 1",
    "backgammon": "hyper_backgammon=True,max_player_turns=1",
    "banqi": "max_no_progress=1",
    "bargaining": "max_num_instances=2,max_turns=2",
    "battleship": (
        "board_width=2,board_height=2,ship_sizes=[1],ship_values=[1.0],num_shots=2,"
        "allow_repeated_shots=False"
    ),
    "blotto": "coins=4,players=3",
    "breakthrough": "rows=3,columns=2",
    "cached_tree": _KUHN,
    "capture_the_flag": "horizon=2",
    "catch": "rows=4,columns=3",
    "checkers": "rows=5,columns=3",
    "chinese_checkers": "max_moves=2",
    "cliff_walking": "height=2,width=3,horizon=5",
    "clobber": "rows=3,columns=2",
    "coin_game": "rows=2,columns=2,episode_length=2,num_coins_per_color=1,num_extra_coin_colors=0",
    "connect_four": "rows=2,columns=4,x_in_row=3",
    "coop_box_pushing": "horizon=1",
    "coop_to_1p": "game=tiny_hanabi()",
    "crazy_eights": "players=2,max_turns=1",
    "cursor_go": "board_size=2,max_cursor_moves=1",
    "dark_chess": f"board_size=4,{_ENDGAME}",
    "dark_hex": "board_size=2",
    "dark_hex_ir": "board_size=2",
    "deep_sea": "size=3",
    "dots_and_boxes": "num_rows=1,num_cols=2",
    "first_sealed_auction": "max_value=3,players=3",
    "gin_rummy": "num_ranks=3,num_suits=3,hand_size=3,knock_card=2",
    "go": "board_size=2",
    "go_fish": "ranks=3,suits=2,initial_cards=1",
    "gomoku": "size=2,connect=2",
    "goofspiel": "num_cards=3",
    "hanabi": "colors=1,ranks=2,players=2,hand_size=1,max_information_tokens=1,max_life_tokens=1",
    "havannah": "board_size=2",
    "hex": "board_size=2",
    "hive": "board_size=1",
    "kriegspiel": f"board_size=4,{_ENDGAME}",
    "kuhn_poker": "players=3",
    "laser_tag": "horizon=1",
    "leduc_poker": "suit_isomorphism=True",
    "lewis_signaling": "num_messages=2",
    "liars_dice": "dice_sides=3",
    "liars_dice_ir": "dice_sides=3",
    "lines_of_action": "max_game_length=2",
    "markov_soccer": "horizon=2",
    "mfg_crowd_modelling": "size=2,horizon=2",
    "misere": _KUHN,
    "mnk": "m=2,n=3,k=2",
    "negotiation": "num_items=1,enable_utterances=False",
    "nim": "pile_sizes=1;2;3",
    "normal_form_extensive_game": _KUHN,
    "oh_hell": "num_suits=2,num_cards_per_suit=2,num_tricks_fixed=1",
    "oshi_zumo": "coins=3,size=1,min_bid=1",
    "oware": "num_houses_per_player=2,num_seeds_per_house=1",
    "pathfinding": "horizon=3",
    "phantom_go": "board_size=2,max_game_length=4",
    "pig": "winscore=4,diceoutcomes=3,horizon=5",
    "python_dynamic_routing": "max_num_time_step=2",
    "python_iterated_prisoners_dilemma": "max_game_length=3",
    "python_liars_poker": "hand_length=1,num_digits=2",
    "quoridor": "board_size=3,wall_count=1",
    "rbc": f"board_size=4,{_ENDGAME}",
    "repeated_game": "stage_game=matrix_pd(),num_repetitions=3",
    "repeated_leduc_poker": "num_hands=1",
    "repeated_poker": (
        f"max_num_hands=1,reset_stacks=True,rotate_dealer=True,universal_poker_game_string={_POKER}"
    ),
    "restricted_nash_response": _KUHN,
    "sheriff": "num_rounds=2",
    "snake": "rows=4,columns=4,horizon=2",
    "social_deduction": "players=3,max_rounds=1",
    "solitaire": "depth_limit=8",
    "start_at": "game=tic_tac_toe(),history=0;4;8",
    "tiny_bridge_2p": "abstracted=True",
    "trade_comm": "num_items=3",
    "turn_based_simultaneous_game": "game=matrix_pd()",
    "twixt": "board_size=5",
    "y": "board_size=3",
    "yacht": "num_dice=1,dice_sides=2,rolls_per_turn=1",
    "zerosum": "game=matrix_pd()",
}

SMALL = {name: f"{name}({parameters})" for name, parameters in _PARAMETERS.items()} | {
    "universal_poker": _POKER
}
